CFLAGS = -g -Wall

.PHONY: all clean
all: build/calc build/server

build/%: %.c
	@mkdir -p build
	$(CC) $(CFLAGS) -o $@ $<

clean: dut_clean
	rm -rf build

# All that dut adds. DUT_DIR is the dut/ folder of a clone, anywhere on the disk.
DUT_DIR = ../../dut
DUT_OBJS = build/calc build/server
include $(DUT_DIR)/dut.make
