var y;
parameters y; // error: already as a variable
