# TypeScript, shell and C test files in one order. dut builds the C test, and links it with build/words.o.
CFLAGS = -Wall

build/words: build/main.o build/words.o
	$(CC) $(LDFLAGS) -o $@ $^

build/%.o: %.c words.h
	@mkdir -p build
	$(CC) $(CFLAGS) -c -o $@ $<

.PHONY: clean
clean: dut_clean
	rm -rf build

DUT_DIR = ../../dut
DUT_OBJS = build/words build/words.o
DUT_ORDER = needs
include $(DUT_DIR)/dut.make
