@#include "nowhere.mod" // error: 'nowhere.mod' is not found
