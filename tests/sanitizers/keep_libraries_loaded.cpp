// For sanitizer builds only. Mesa's driver is unloaded at exit, which makes what its globals point to look
// leaked, from a module that has no name left to suppress.
extern "C" int dlclose(void* /*handle*/) {
  return 0;
}
