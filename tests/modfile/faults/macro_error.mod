@#error "choose a rule" // error: choose a rule
