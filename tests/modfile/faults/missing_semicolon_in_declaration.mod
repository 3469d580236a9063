var y
varexo e; // error: 'varexo' is a keyword
