// dbwt::verify_index, in the folder that index.c describes.
#include "harness.h"

#include <dbwt.hpp>

int main() try {
    CHECK(dbwt::verify_index("ref.fa", "ref.gz").sound());
    CHECK(dbwt::verify_index("none").status == DBWT_NOT_JUDGED);
    const dbwt::index_report report = dbwt::verify_index("cut");
    const dbwt::finding &fault = report.findings.at(0);
    CHECK(!report.sound() && report.status == DBWT_NOT_SOUND);
    CHECK(fault.severity == DBWT_SEVERITY_FAULT && fault.index == "cut" && fault.tool == "bwa");
    CHECK(fault.code == "truncated" && fault.file == "cut.sa" && !fault.remedy.empty());

    dbwt::options stopping;
    stopping.progress = [](double) { return false; };
    dbwt::verify_index("ref.fa", std::nullopt, stopping);
    return 1;
} catch (const dbwt::error &error) {
    CHECK(error.status() == DBWT_CANCELLED);
    printf("%ld checks held\n", checks);
} catch (...) {
    return 1;
}
