var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
estimated_params;
rho, betta_pdf, 0.5, 0.1; // error: Did you mean 'beta_pdf'?
end;
