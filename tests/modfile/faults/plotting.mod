var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
close all; // notice: close, figure, plot, write_latex_dynamic_model
figure
plot(1:3)
write_latex_dynamic_model;
stoch_simul(order=1);
