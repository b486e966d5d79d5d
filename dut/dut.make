# dut: include this file, then run "make dut_test" or "make dut_help".
# It needs GNU Make 3.81. Names that begin with DUT__ are its own.

ifndef DUT__INCLUDED
DUT__INCLUDED := 1

# Make splits a path at spaces; DUT_DIR then says where this file is.
DUT__FILE := $(wildcard $(lastword $(MAKEFILE_LIST)))
DUT__HOME := $(if $(DUT__FILE),$(patsubst %/,%,$(dir $(DUT__FILE))),$(subst \ , ,$(value DUT_DIR)))
DUT_DIR ?= $(DUT__HOME)

# The first target below must not become the default goal.
DUT__GOAL := $(.DEFAULT_GOAL)

DUT__RUNNERS := dut_test dut_changed dut_coverage dut_bench
DUT__TARGETS := $(DUT__RUNNERS) dut_types dut_build dut_watch dut_merge dut_info dut_new dut_list \
  dut_clean dut_help dut__forget

# Named here because .VARIABLES leaves out target-specific variables.
DUT__SETTINGS := DUT_TESTS_DIR DUT_BUILD_DIR DUT_OBJS DUT_SRC_SUF DUT_OBJ_SUF DUT_CC_FLAGS \
  DUT_LD_FLAGS DUT_LD_LIBS DUT_NODE DUT_EPSILON DUT_ONLY DUT_REPORT DUT_STRICT DUT_TIMEOUT DUT_NAME \
  DUT_ISOLATE DUT_EXPLAIN DUT_ORDER DUT_SEED DUT_REPEAT DUT_SHARD DUT_SHARD_DIR DUT_JUNIT \
  DUT_COVERAGE_MIN DUT_COVERAGE_SRC DUT_WRAP DUT_INSPECT DUT_SETUP DUT_CASE DUT_SLOW DUT_UPDATE

# A variable's value, without a warning if it has none. The environment's is plain text.
DUT__VALUE = $(if $(filter undefined,$(origin $1)),,$(if $(filter environment,$(origin $1)),$(value $1),$($1)))

# Make's one-letter options, such as -kn.
DUT__LETTERS = $(firstword $(filter-out --% -I% -O% -j% -l%,$(filter -%,$(MFLAGS))))

# Make shares its job slots only with a line that begins with +. It would run that line under -n, -q
# and -t too, so there the + is left out.
DUT__SLOTS = $(if $(findstring n,$(DUT__LETTERS))$(findstring q,$(DUT__LETTERS))$(findstring t,$(DUT__LETTERS)),,+)

# Settings travel in the environment, so no shell ever parses one.
DUT__NAMES = $(sort $(DUT__SETTINGS) $(filter-out DUT__%,$(filter DUT_%,$(.VARIABLES))) MAKE MAKEFILE_LIST PWD DUT__LETTERS)
$(DUT__TARGETS): export DUT__VARIABLES = $(foreach DUT__NAME,$(DUT__NAMES),<dut:$(DUT__NAME):$(origin $(DUT__NAME))>$(call DUT__VALUE,$(DUT__NAME)))
$(DUT__TARGETS): export DUT__LAUNCH = $(DUT__HOME)/launch.cjs
$(DUT__TARGETS): export DUT__NODE = $(or $(if $(filter 1,$(words $(call DUT__VALUE,DUT_NODE))),$(strip $(call DUT__VALUE,DUT_NODE))),$(call DUT__VALUE,DUT_NODE),node)

.PHONY: $(DUT__TARGETS)
$(DUT__TARGETS):
	@$(DUT__SLOTS)command -v "$$DUT__NODE" >/dev/null || { echo "dut: cannot find Node ($$DUT__NODE). Install Node 20 or later, or set DUT_NODE." >&2; exit 2; }; \
	test -f "$$DUT__LAUNCH" || { echo "dut: make cannot take this path to dut.make. Set DUT_DIR to its folder, with a backslash before each space." >&2; exit 2; }; \
	exec "$$DUT__NODE" "$$DUT__LAUNCH" $(@:dut_%=%) --from-make

DUT__OBJS = $(call DUT__VALUE,DUT_OBJS)
# If the build fails, the result files of an earlier run must not stay.
DUT__BEFORE_RUN = $(if $(and $(strip $(DUT__OBJS)),$(strip $(call DUT__VALUE,DUT_JUNIT)$(call DUT__VALUE,DUT_SHARD))),dut__forget) $(DUT__OBJS)
# To list cases, dut runs the top level of each file.
DUT__BEFORE_LIST = $(if $(strip $(call DUT__VALUE,DUT_CASE)),$(DUT__OBJS))

# DUT_OBJS may be set after the include, so it is read once all makefiles have been. Second expansion
# does that in every make, but also applies to later rules, so it serves only where there is no better way.
ifneq ($(filter extra-prereqs,$(.FEATURES)),)
$(DUT__RUNNERS): .EXTRA_PREREQS = $(DUT__BEFORE_RUN)
dut_types dut_build: .EXTRA_PREREQS = $(DUT__OBJS)
dut_list: .EXTRA_PREREQS = $(DUT__BEFORE_LIST)
else
.SECONDEXPANSION:
$(DUT__RUNNERS): $$(DUT__BEFORE_RUN)
dut_types dut_build: $$(DUT__OBJS)
dut_list: $$(DUT__BEFORE_LIST)
endif

# Keeps a match-anything rule from trying to remake this file.
ifeq ($(findstring %,$(DUT__FILE))$(findstring :,$(DUT__FILE)),)
$(DUT__FILE): ;
endif

.DEFAULT_GOAL := $(DUT__GOAL)
endif
