# Installing, and the source tarball.

HEADERS := $(wildcard include/stiefel/*.h)
JOB_SCRIPTS := $(wildcard jobs/*)

bin = "$(DESTDIR)$(BINDIR)"
lib = "$(DESTDIR)$(LIBDIR)"
headers = "$(DESTDIR)$(INCLUDEDIR)/stiefel"
data = "$(DESTDIR)$(DATADIR)"

.PHONY: install uninstall dist

install: all ## install under PREFIX (default /usr/local), staged in DESTDIR
	install -d $(bin) $(lib)/pkgconfig $(headers) $(data)/man/man1 $(data)/stiefel/jobs
	install -m 755 $(PROGRAM) $(bin)
	install -m 644 $(BUILD)/libstiefel.a $(BUILD)/$(SHARED_LIBRARY) $(lib)
	ln -sf $(SHARED_LIBRARY) $(lib)/$(SONAME)
	ln -sf $(SONAME) $(lib)/libstiefel.so
	install -m 644 $(HEADERS) $(headers)
	install -m 644 man/stiefel.1 $(data)/man/man1
	install -m 755 $(JOB_SCRIPTS) $(data)/stiefel/jobs
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
	  -e 's|@VERSION@|$(VERSION)|; s|@LIBRARY_LIBS@|$(LIBRARY_LIBS)|' \
	  mk/stiefel.pc.in > $(lib)/pkgconfig/stiefel.pc
	chmod 644 $(lib)/pkgconfig/stiefel.pc

uninstall: ## remove what `make install` put there
	rm -f $(bin)/stiefel $(data)/man/man1/stiefel.1 $(lib)/pkgconfig/stiefel.pc
	rm -f $(addprefix $(lib)/,libstiefel.a libstiefel.so $(SONAME) $(SHARED_LIBRARY))
	rm -f $(addprefix $(headers)/,$(notdir $(HEADERS))) $(addprefix $(data)/stiefel/,$(JOB_SCRIPTS))
	rmdir $(headers) $(data)/stiefel/jobs $(data)/stiefel 2>/dev/null || true

dist: ## pack the files that git tracks into build/stiefel-VERSION.tar.gz
	@mkdir -p $(BUILD)
	git ls-files -z > $(BUILD)/dist.list
	tar --null --files-from=$(BUILD)/dist.list --transform='s|^|stiefel-$(VERSION)/|S' \
	  --owner=0 --group=0 -czf $(BUILD)/stiefel-$(VERSION).tar.gz
