CFLAGS = -O0 -Wall

build/calc: calc.c
	@mkdir -p build
	$(CC) $(CFLAGS) -o $@ $<

.PHONY: clean
clean: dut_clean
	rm -rf build

# All that dut adds. DUT_DIR is the dut/ folder of a clone, anywhere on the disk.
DUT_DIR = ../../dut
DUT_OBJS = build/calc
include $(DUT_DIR)/dut.make
