// Dating, operators over time, and functions that are rewritten.
var x k change spread news curved relative;
varexo e u;
varexo_det tax;
parameters rho delta;
predetermined_variables k;
model_local_variable kept $K$;
rho = 0.8;
delta = 0.1;
model;
# kept = (1 - delta(+1))*k;
log(x) = rho*log(x(-1)) + e + 0.5*u(-2);
k(+1) = kept + x - tax;
change = diff(log(x)) + diff(k(-1));
spread = adl(x, 'w', [1 3]) + x(+3);
news = EXPECTATION(-2)(x(+1)) + EXPECTATION(0)(k(+2));
[name='curves']
curved = normcdf(x, 0.5, 2) + normpdf(x, 0.2, 3) + log10(x) + LN(k) - x^2 + 2^-x^2 + max(x, 0.1);
[dynamic] relative = k/STEADY_STATE(k);
[static] relative = 1;
end;
w_lag_1 = 0.6;
w_lag_3 = 0.3;
initval; x = 1; tax = 0.2; k = (x - tax)/delta; relative = 1; end;
options_.dynatol.f = 1e-12;
options_.solve_tolf = 1e-12;
shocks; var e = 1; var u = 1; end;
stoch_simul(order=1, irf=0, noprint);
