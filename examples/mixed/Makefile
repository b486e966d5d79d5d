# TypeScript, shell and C test files in one order. The C test is a program in DUT_OBJS with a number.
CFLAGS = -Wall -I.

build/words: words.c main.c words.h
build/00010_words: words.c tests/00010_words.c words.h
build/words build/00010_words:
	@mkdir -p build
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^)

.PHONY: clean
clean: dut_clean
	rm -rf build

DUT_DIR = ../../dut
DUT_OBJS = build/words build/00010_words
DUT_ORDER = needs
include $(DUT_DIR)/dut.make
