var y; // error: no model block
