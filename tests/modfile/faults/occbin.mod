var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
occbin_constraints; // error: occasionally binding
name 'floor'; bind y < 0;
end;
