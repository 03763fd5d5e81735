/* Usage: probe-libclang LIBRARY HEADER. Loads the library as bindgen does, and parses the header. */
#include <dlfcn.h>
#include <stdio.h>

int main(int count, char **arguments) {
    if (count != 3) return 2;
    void *library = dlopen(arguments[1], RTLD_NOW);
    if (!library) {
        puts(dlerror());
        return 1;
    }
    void *(*create_index)(int, int) = dlsym(library, "clang_createIndex");
    void *(*parse)(void *, const char *, const char *const *, int, void *, unsigned, unsigned) =
        dlsym(library, "clang_parseTranslationUnit");
    unsigned (*count_diagnostics)(void *) = dlsym(library, "clang_getNumDiagnostics");
    /* This one came with version 9, the oldest that bindgen takes. */
    void *since_version_9 = dlsym(library, "clang_Cursor_isAnonymousRecordDecl");
    if (!create_index || !parse || !count_diagnostics || !since_version_9) {
        printf("%s is not libclang 9 or later\n", arguments[1]);
        return 1;
    }
    void *unit = parse(create_index(0, 0), arguments[2], NULL, 0, NULL, 0, 0);
    if (!unit || count_diagnostics(unit) > 0) {
        printf("%s cannot parse the standard C headers\n", arguments[1]);
        return 1;
    }
    return 0;
}
