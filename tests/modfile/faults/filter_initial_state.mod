var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
estimated_params;
stderr e, inv_gamma_pdf, 1, inf;
end;
filter_initial_state;
y(1) = 1; // error: write `name(0) = value;`
end;
estimation(datafile=d);
