// The stock_wealth economy in levels, beside its flexible-price twin (_f), without the reduction to gaps.
// It is built from the paper's (10)-(12), (15), (16), (37), (53), (55) and the mark-ups of A.1.4.
// The test supplies the parameters' values.

var y c s n w d q rr y_f c_f s_f n_f w_f d_f q_f rr_f rr_H_f Sigma pi_H pi_w r y_gap q_gap w_gap s_gap;
var a g nu y_star u_r u_p u_w eta;
varexo e_a e_g e_nu e_y_star e_r e_p e_w e_eta;
parameters Psi beta c_y zeta varpi mu_p mu_w alpha_y xi theta_p theta_w tau_p tau_w varphi alpha
           phi_r phi_pi phi_y phi_q rho_a rho_p rho_w chi_p chi_w rho_y_star rho_r rho_nu rho_eta rho_g;

model(linear);
    # b = beta*(1 - xi);
    # labour_share = (1 - alpha_y)/(1 + mu_p);
    # discount = beta/(1 + Psi);
    # D_p = theta_p + tau_p*(1 - theta_p*(1 - discount));
    # D_w = theta_w + tau_w*(1 - theta_w*(1 - discount));
    # slope_p = (1 - tau_p)*(1 - theta_p)*(1 - discount*theta_p)/(1 + alpha_y/(1 - alpha_y)*(1 + mu_p)/mu_p);
    # slope_w = (1 - tau_w)*(1 - theta_w)*(1 - discount*theta_w)/(1 + varphi*(1 + mu_w)/mu_w);

    // The inverse of the propensity to consume: Sigma = 1 + b exp(nu(+1) - nu) Sigma(+1)
    Sigma = b*(nu(+1) - nu + Sigma(+1));

@#for f in ["", "_f"]
    Sigma/b + c@{f} = (Psi*q@{f} + Sigma(+1) + c@{f}(+1) - rr@{f})/(1 + Psi);
    y@{f} - g = (1 - alpha)*(c@{f} + varpi*alpha*s@{f}) + alpha*(y_star + zeta*s@{f});
    c@{f} = y_star + (1 - alpha)*s@{f};
    y@{f} = a + (1 - alpha_y)*n@{f};
    (1 - labour_share)*d@{f} = y@{f} - alpha*s@{f} - labour_share*(n@{f} + w@{f});
@#endfor

    q_f = discount*q_f(+1) + (1 - discount)*d_f(+1) - rr_f;
    w_f + alpha*s_f = y_f - n_f;
    w_f = c_f + varphi*n_f;
    // The paper's natural rate is in terms of home goods, not of consumption.
    rr_H_f = rr_f + alpha*(s_f(+1) - s_f);

    q = discount*q(+1) + (1 - discount)*d(+1) - rr + eta;
    pi_H = (theta_p*discount*pi_H(+1) + tau_p*pi_H(-1) + slope_p*(w + alpha*s - y + n))/D_p + u_p;
    pi_w = (theta_w*discount*pi_w(+1) + tau_w*pi_w(-1) + slope_w*(c + varphi*n - w))/D_w + u_w;
    w - w(-1) = pi_w - pi_H - alpha*(s - s(-1));
    rr = r - pi_H(+1) - alpha*(s(+1) - s);
    r = phi_r*r(-1) + (1 - phi_r)*(phi_pi*pi_H + phi_y*y_gap + phi_q*q_gap) + u_r;

@#for x in ["y", "q", "w", "s"]
    @{x}_gap = @{x} - @{x}_f;
@#endfor
@#for x in ["a", "g", "nu", "y_star", "eta"]
    @{x} = rho_@{x}*@{x}(-1) + e_@{x};
@#endfor
@#for x in ["p", "w"]
    u_@{x} = rho_@{x}*u_@{x}(-1) + e_@{x} - chi_@{x}*e_@{x}(-1);
@#endfor
    u_r = rho_r*u_r(-1) + e_r;
end;
