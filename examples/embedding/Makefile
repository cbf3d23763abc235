# Builds both examples from a release's C archive, with no Rust. bwa_sa needs Debian's libbwa-dev.
#
#     make DBWT=/path/to/dbwt-VERSION-c-x86_64-linux

DBWT ?= /usr/local
PKG_CONFIG = PKG_CONFIG_PATH=$(DBWT)/lib/pkgconfig pkg-config
CFLAGS ?= -O2 -Wall -Wextra
CPPFLAGS += $(shell $(PKG_CONFIG) --cflags dbwt-static)
LDLIBS += $(shell $(PKG_CONFIG) --libs dbwt-static)

all: bwa_sa block_stage

bwa_sa: LDLIBS += -lbwa -lz

clean:
	$(RM) bwa_sa block_stage

.PHONY: all clean
