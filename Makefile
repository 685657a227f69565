# Site settings (compiler, library flags) go on the command line or in config.mk.
-include config.mk

BUILD ?= build
ifeq ($(origin CC),default)
CC := mpicc
endif
CFLAGS ?= -O2 -g

package_flags = $(shell pkg-config $(1) $(2) 2>/dev/null)
HDF5_CFLAGS ?= $(call package_flags,--cflags,hdf5-openmpi)
HDF5_LIBS ?= $(call package_flags,--libs,hdf5-openmpi) -lhdf5_hl
SCALAPACK_LIBS ?= $(call package_flags,--libs,scalapack-openmpi)
LAPACK_LIBS ?= -llapacke -lopenblas
SPRNG_LIBS ?= -lsprng
IGRAPH_CFLAGS ?= $(call package_flags,--cflags,igraph)
IGRAPH_LIBS ?= $(call package_flags,--libs,igraph)
HDF5_CFLAGS := $(HDF5_CFLAGS)
IGRAPH_CFLAGS := $(IGRAPH_CFLAGS) $(if $(IGRAPH_LIBS),-DSTIEFEL_HAVE_IGRAPH)

ALL_CPPFLAGS = -Iinclude -Isrc -D_GNU_SOURCE \
  $(patsubst -I%,-isystem %,$(HDF5_CFLAGS) $(IGRAPH_CFLAGS)) $(CPPFLAGS)
ALL_CFLAGS = -std=c11 -Wall -Wextra -fPIC -fvisibility=hidden -fno-math-errno -fopenmp-simd \
  -pthread $(CFLAGS)
LIBRARY_LIBS = $(SPRNG_LIBS) $(LAPACK_LIBS) -lm
PROGRAM_LIBS = $(HDF5_LIBS) $(SCALAPACK_LIBS) $(IGRAPH_LIBS) -linih -lz $(LIBRARY_LIBS)

SOURCES := $(sort $(shell find src -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
INTERNAL_OBJECTS := $(call objects,$(filter-out src/cli/%,$(SOURCES)))
SUPPORT_OBJECTS := $(call objects,$(wildcard tests/support/*.c))

all: $(BUILD)/stiefel

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/internal.a: $(INTERNAL_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/support.a: $(SUPPORT_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/stiefel: $(call objects,$(SOURCES))
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

$(BUILD)/tests/%.o: ALL_CPPFLAGS += -Itests
$(BUILD)/tests/%: $(BUILD)/tests/%.o $(BUILD)/support.a $(BUILD)/internal.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -lcmocka -lcjson -o $@

.SECONDARY:
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
