@#define x = "a" + 1 // error: '+' does not apply
