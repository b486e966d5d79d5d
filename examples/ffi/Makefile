# A C function that TypeScript calls, through the package koffi. Run npm install first.
CFLAGS = -g -Wall

build/libhex.so: hex.c
	@mkdir -p build
	$(CC) $(CFLAGS) -shared -fPIC -o $@ $<

.PHONY: clean
clean: dut_clean
	rm -rf build

DUT_DIR = ../../dut
DUT_OBJS = build/libhex.so
include $(DUT_DIR)/dut.make
