@#define size = 1
@#if sise > 0 // error: Did you mean 'size'?
@#endif
