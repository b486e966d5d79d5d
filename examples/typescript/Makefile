# In a project that has installed dut, this is node_modules/dut/dut.
DUT_DIR = ../../dut
include $(DUT_DIR)/dut.make
