var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
estimated_params;
e, inv_gamma_pdf, 1, 2; // error: write `stderr e`
end;
