// du Plessis, Smit and Steinbach (2014), "A medium-sized open economy DSGE model of South Africa",
// South African Reserve Bank Working Paper 14/04. Equation tags carry the paper's numbers.
// Variables are per cent deviations from the balanced growth path; rates are quarterly.
// The model does not work as printed: README.md lists every correction.

var
    y           ${\hat y}$                   (long_name='Output')
    c           ${\hat c}$                   (long_name='Consumption')
    invest      ${\hat i}$                   (long_name='Investment')
    X           ${\hat X}$                   (long_name='Exports')
    M           ${\hat M}$                   (long_name='Imports')
    H           ${\hat H}$                   (long_name='Hours worked')
    E           ${\hat E}$                   (long_name='Employment')
    w           ${\hat w}$                   (long_name='Real wage')
    k           ${\hat k}$                   (long_name='Capital stock, end of period')
    k_s         ${\hat k^s}$                 (long_name='Capital services')
    u           ${\hat u}$                   (long_name='Capital utilisation')
    r_k         ${\hat r^k}$                 (long_name='Rental rate of capital')
    P_k         ${\hat P^k}$                 (long_name='Price of installed capital')
    psi_z       ${\hat\psi^z}$               (long_name='Marginal utility of income')
    a           ${\hat a}$                   (long_name='Net foreign assets')
    R           ${\hat R}$                   (long_name='Policy rate')
    dS          ${\Delta\hat S}$             (long_name='Nominal depreciation')

    pi_d        ${\hat\pi^d}$                (long_name='Domestic goods inflation')
    pi_mc       ${\hat\pi^{m,c}}$            (long_name='Imported consumption goods inflation')
    pi_mi       ${\hat\pi^{m,i}}$            (long_name='Imported investment goods inflation')
    pi_x        ${\hat\pi^x}$                (long_name='Export price inflation, in foreign currency')
    pi_c        ${\hat\pi^c}$                (long_name='CPI inflation')
    pi_c4       ${\hat\pi^{c,4}}$            (long_name='Year-on-year CPI inflation, at a quarterly rate')
    pi_i        ${\hat\pi^i}$                (long_name='Investment deflator inflation')
    mc_d        ${\widehat{mc}^d}$           (long_name='Real marginal cost, domestic goods')
    mc_mc       ${\widehat{mc}^{m,c}}$       (long_name='Real marginal cost, imported consumption goods')
    mc_mi       ${\widehat{mc}^{m,i}}$       (long_name='Real marginal cost, imported investment goods')
    mc_x        ${\widehat{mc}^x}$           (long_name='Real marginal cost, exports')

    gamma_cd    ${\hat\gamma^{c,d}}$         (long_name='Consumer prices relative to domestic prices')
    gamma_id    ${\hat\gamma^{i,d}}$         (long_name='Investment prices relative to domestic prices')
    gamma_mcd   ${\hat\gamma^{mc,d}}$        (long_name='Imported consumption prices relative to domestic prices')
    gamma_mid   ${\hat\gamma^{mi,d}}$        (long_name='Imported investment prices relative to domestic prices')
    gamma_x     ${\hat\gamma^{x,*}}$         (long_name='Export prices relative to foreign prices')
    gamma_f     ${\hat\gamma^f}$             (long_name='Domestic prices relative to foreign prices')
    gamma_s     ${\hat\gamma^s}$             (long_name='Real exchange rate (a rise is a depreciation)')

    y_star      ${\hat y^*}$                 (long_name='Foreign output')
    pi_star     ${\hat\pi^*}$                (long_name='Foreign inflation')
    R_star      ${\hat R^*}$                 (long_name='Foreign policy rate')

    mu_z        ${\hat\mu^z}$                (long_name='Growth of permanent technology')
    eps         ${\hat\varepsilon}$          (long_name='Transitory technology')
    xi_i        ${\hat\xi^i}$                (long_name='Investment technology')
    z_star      ${\hat{\tilde z}^*}$         (long_name='Foreign relative to domestic technology')
    xi_c        ${\hat\xi^c}$                (long_name='Consumption preference')
    xi_H        ${\hat\xi^H}$                (long_name='Disutility of labour')
    premium     ${\hat{\tilde\phi}}$         (long_name='Exogenous risk premium')
    markup_d    ${\hat\lambda^d}$            (long_name='Mark-up, domestic goods')
    markup_mc   ${\hat\lambda^{m,c}}$        (long_name='Mark-up, imported consumption goods')
    markup_mi   ${\hat\lambda^{m,i}}$        (long_name='Mark-up, imported investment goods')
    markup_x    ${\hat\lambda^x}$            (long_name='Mark-up, exports')
    g           ${\hat g}$                   (long_name='Government spending')
    target      ${\hat{\bar\pi}^c}$          (long_name='Inflation target')
    xi_y_star   ${\xi^{y,*}}$                (long_name='Foreign demand disturbance')
    xi_pi_star  ${\xi^{\pi,*}}$              (long_name='Foreign cost-push disturbance')

    repo_rate          ${\tilde R}$                 (long_name='Repo rate, per quarter')
    cpi_inflation      ${\tilde\pi^c}$              (long_name='Observed CPI inflation')
    inflation_target   ${\tilde{\bar\pi}^c}$        (long_name='Midpoint of the inflation target, per quarter')
    gdp_growth         ${\Delta\ln\tilde Y}$        (long_name='Growth of real GDP')
    consumption_growth ${\Delta\ln\tilde C}$        (long_name='Growth of private consumption')
    investment_growth  ${\Delta\ln\tilde I}$        (long_name='Growth of fixed investment')
    export_growth      ${\Delta\ln\tilde X}$        (long_name='Growth of exports')
    import_growth      ${\Delta\ln\tilde M}$        (long_name='Growth of imports')
    depreciation       ${\Delta\ln\tilde S}$        (long_name='Nominal effective depreciation of the rand')
    employment_growth  ${\Delta\ln\tilde E}$        (long_name='Growth of non-agricultural employment')
    wage_growth        ${\Delta\ln\tilde W}$        (long_name='Growth of nominal compensation')
    foreign_gdp_growth ${\Delta\ln\tilde Y^*}$      (long_name='Growth of trade-weighted foreign GDP')
    foreign_inflation  ${\tilde\pi^*}$              (long_name='Trade-weighted foreign CPI inflation')
    foreign_rate       ${\tilde R^*}$               (long_name='Trade-weighted foreign policy rate, per quarter')
    investment_inflation ${\tilde\pi^i}$              (long_name='Observed investment deflator inflation')
    ppi_inflation      ${\tilde\pi^d}$              (long_name='Producer price inflation')
;

varexo
    e_mu        ${\varepsilon^{\mu^z}}$      (long_name='Permanent technology shock')
    e_eps       ${\varepsilon^\varepsilon}$  (long_name='Transitory technology shock')
    e_i         ${\varepsilon^i}$            (long_name='Investment technology shock')
    e_z         ${\varepsilon^{\tilde z^*}}$ (long_name='Asymmetric technology shock')
    e_c         ${\varepsilon^c}$            (long_name='Consumption preference shock')
    e_H         ${\varepsilon^H}$            (long_name='Labour supply shock')
    e_a         ${\varepsilon^{\tilde\phi}}$ (long_name='Risk premium shock')
    e_d         ${\varepsilon^d}$            (long_name='Domestic mark-up shock')
    e_mc        ${\varepsilon^{m,c}}$        (long_name='Imported consumption mark-up shock')
    e_mi        ${\varepsilon^{m,i}}$        (long_name='Imported investment mark-up shock')
    e_x         ${\varepsilon^x}$            (long_name='Export mark-up shock')
    e_R         ${\varepsilon^R}$            (long_name='Monetary policy shock')
    e_g         ${\varepsilon^g}$            (long_name='Government spending shock')
    e_target    ${\varepsilon^{\bar\pi^c}}$  (long_name='Inflation target shock')
    e_y_star    ${\varepsilon^{y,*}}$        (long_name='Foreign demand shock')
    e_pi_star   ${\varepsilon^{\pi,*}}$      (long_name='Foreign cost-push shock')
    e_R_star    ${\varepsilon^{R,*}}$        (long_name='Foreign monetary policy shock')
;

parameters
    beta        ${\beta}$                    (long_name='Discount factor')
    delta       ${\delta}$                   (long_name='Depreciation rate')
    A_L         ${A_L}$                      (long_name='Weight on the disutility of labour')
    sigma_L     ${\sigma_L}$                 (long_name='Inverse Frisch elasticity')
    sigma_a     ${\sigma_a}$                 (long_name='Curvature of the utilisation cost')
    alpha       ${\alpha}$                   (long_name='Share of capital in production')
    vartheta_c  ${\vartheta_c}$              (long_name='Weight of imports in consumption')
    vartheta_i  ${\vartheta_i}$              (long_name='Weight of imports in investment')
    theta_w     ${\theta_w}$                 (long_name='Calvo probability, wages')
    chi_w       ${\chi_w}$                   (long_name='Indexation of wages')
    lambda_w    ${\lambda_w}$                (long_name='Gross wage mark-up')
    lambda_d    ${\lambda^d}$                (long_name='Gross mark-up, domestic goods')
    eta_c       ${\eta_c}$                   (long_name='Elasticity of substitution, consumption')
    eta_i       ${\eta_i}$                   (long_name='Elasticity of substitution, investment')
    eta_f       ${\eta_f}$                   (long_name='Price elasticity of export demand')
    mu_ss       ${\mu^z}$                    (long_name='Gross trend growth')
    pi_ss       ${\pi}$                      (long_name='Gross steady-state inflation')
    pi_star_ss  ${\pi^*}$                    (long_name='Gross steady-state foreign inflation')
    g_y         ${g_y}$                      (long_name='Share of government spending in output')
    rho_g       ${\rho_g}$                   (long_name='Persistence of government spending')

    lambda_mc   ${\lambda^{m,c}}$            (long_name='Gross mark-up, imported consumption goods')
    lambda_mi   ${\lambda^{m,i}}$            (long_name='Gross mark-up, imported investment goods')
    rho_target  ${\rho_\pi}$                 (long_name='Persistence of the inflation target')
    sigma_star  ${\sigma^*}$                 (long_name='Foreign inverse elasticity of intertemporal substitution')
    kappa_star  ${\kappa^*}$                 (long_name='Slope of the foreign Phillips curve')
    rho_R_star  ${\rho_R^*}$                 (long_name='Foreign interest rate smoothing')
    phi_pi_star ${\phi_\pi^*}$               (long_name='Foreign policy response to inflation')
    phi_y_star  ${\phi_y^*}$                 (long_name='Foreign policy response to output')
    rho_y_star  ${\rho_{y^*}}$               (long_name='Persistence of foreign demand')
    rho_pi_star ${\rho_{\pi^*}}$             (long_name='Persistence of the foreign cost-push disturbance')
    drift_c     ${d_C}$                      (long_name='Excess of observed consumption growth over the trend')
    drift_i     ${d_I}$                      (long_name='Excess of observed investment growth over the trend')
    drift_X     ${d_X}$                      (long_name='Excess of observed export growth over the trend')
    drift_M     ${d_M}$                      (long_name='Excess of observed import growth over the trend')
    drift_E     ${d_E}$                      (long_name='Trend growth of observed employment')

    phi_i       ${\phi_i}$                   (long_name='Investment adjustment cost')
    habit       ${b}$                        (long_name='Habit in consumption')
    theta_d     ${\theta_d}$                 (long_name='Calvo probability, domestic prices')
    theta_mc    ${\theta_{m,c}}$             (long_name='Calvo probability, imported consumption prices')
    theta_mi    ${\theta_{m,i}}$             (long_name='Calvo probability, imported investment prices')
    theta_x     ${\theta_x}$                 (long_name='Calvo probability, export prices')
    theta_E     ${\theta_E}$                 (long_name='Calvo probability, employment')
    chi_d       ${\chi_d}$                   (long_name='Indexation of domestic prices')
    chi_mc      ${\chi_{m,c}}$               (long_name='Indexation of imported consumption prices')
    chi_mi      ${\chi_{m,i}}$               (long_name='Indexation of imported investment prices')
    phi_a       ${\tilde\phi_a}$             (long_name='Response of the risk premium to net foreign assets')
    phi_s       ${\tilde\phi_s}$             (long_name='Response of the risk premium to expected depreciation')
    rho_R       ${\rho_R}$                   (long_name='Interest rate smoothing')
    phi_pi      ${\phi_\pi}$                 (long_name='Policy response to expected year-on-year inflation')
    phi_dpi     ${\phi_{\Delta\pi}}$         (long_name='Policy response to current quarterly inflation')
    phi_y       ${\phi_y}$                   (long_name='Policy response to output')
    phi_dy      ${\phi_{\Delta y}}$          (long_name='Policy response to the change in output')
    rho_mu      ${\rho_{\mu^z}}$             (long_name='Persistence of permanent technology growth')
    rho_eps     ${\rho_\varepsilon}$         (long_name='Persistence of transitory technology')
    rho_i       ${\rho_i}$                   (long_name='Persistence of investment technology')
    rho_z       ${\rho_{\tilde z^*}}$        (long_name='Persistence of asymmetric technology')
    rho_c       ${\rho_c}$                   (long_name='Persistence of the consumption preference')
    rho_H       ${\rho_H}$                   (long_name='Persistence of the disutility of labour')
    rho_a       ${\rho_a}$                   (long_name='Persistence of the risk premium')
    rho_d       ${\rho_{\lambda^d}}$         (long_name='Persistence of the domestic mark-up')
    rho_mc      ${\rho_{\lambda^{m,c}}}$     (long_name='Persistence of the imported consumption mark-up')
    rho_mi      ${\rho_{\lambda^{m,i}}}$     (long_name='Persistence of the imported investment mark-up')
    rho_x       ${\rho_{\lambda^x}}$         (long_name='Persistence of the export mark-up')
;

// Table 2, except that delta is corrected and theta_w and chi_w follow section 3.4
beta        = 0.9975;
delta       = 0.013;
A_L         = 7.5;
sigma_L     = 5;
sigma_a     = 10;
alpha       = 0.23;
vartheta_c  = 0.36;
vartheta_i  = 0.48;
theta_w     = 0.75;
chi_w       = 0.75;
lambda_w    = 1.05;
lambda_d    = 1.1;
eta_c       = 1.5;
eta_i       = 1.5;
eta_f       = 1.25;
mu_ss       = 1.0085;
pi_ss       = 1.0114;
pi_star_ss  = 1.005;
g_y         = 0.197;
rho_g       = 0.815;

// Not reported in the paper; README.md gives the sources
lambda_mc   = 1.1;
lambda_mi   = 1.1;
rho_target  = 0.975;
sigma_star  = 1.4817;
kappa_star  = 0.1944;
rho_R_star  = 0.9012;
phi_pi_star = 1.5;
phi_y_star  = 0.125;
rho_y_star  = 0.9173;
rho_pi_star = 0.8202;
drift_c     = 0.0015;
drift_i     = 0.01125;
drift_X     = -0.0035;
drift_M     = 0.0065;
drift_E     = 0.00145;

// Table 3, posterior means
phi_i       = 10.517;
habit       = 0.808;
theta_d     = 0.699;
theta_mc    = 0.762;
theta_mi    = 0.805;
theta_x     = 0.640;
theta_E     = 0.633;
chi_d       = 0.502;
chi_mc      = 0.329;
chi_mi      = 0.283;
phi_a       = 0.006;
phi_s       = 0.192;
rho_R       = 0.830;
phi_pi      = 1.728;
phi_dpi     = 0.271;
phi_y       = 0.249;
phi_dy      = 0.170;
rho_mu      = 0.835;
rho_eps     = 0.765;
rho_i       = 0.785;
rho_z       = 0.783;
rho_c       = 0.682;
rho_H       = 0.485;
rho_a       = 0.699;
rho_d       = 0.648;
rho_mc      = 0.816;
rho_mi      = 0.651;
rho_x       = 0.591;

model(linear);
    // Steady state: relative prices, and the value shares of imports in consumption and investment
    # gamma_c_ss = (1 - vartheta_c + vartheta_c*lambda_mc^(1 - eta_c))^(1/(1 - eta_c));
    # gamma_i_ss = (1 - vartheta_i + vartheta_i*lambda_mi^(1 - eta_i))^(1/(1 - eta_i));
    # s_c = vartheta_c*(lambda_mc/gamma_c_ss)^(1 - eta_c);
    # s_i = vartheta_i*(lambda_mi/gamma_i_ss)^(1 - eta_i);

    // Domestic and imported goods in one unit of each basket
    # cd_c = (1 - vartheta_c)*gamma_c_ss^eta_c;
    # cm_c = vartheta_c*(gamma_c_ss/lambda_mc)^eta_c;
    # id_i = (1 - vartheta_i)*gamma_i_ss^eta_i;
    # im_i = vartheta_i*(gamma_i_ss/lambda_mi)^eta_i;

    // Factor prices and ratios to hours and output. Trade is balanced, so x_y is also the import ratio.
    # r_k_ss = gamma_i_ss*(mu_ss/beta - 1 + delta);
    # w_ss = (1 - alpha)*lambda_d^(-1/(1 - alpha))*(alpha/r_k_ss)^(alpha/(1 - alpha));
    # k_H = alpha/(1 - alpha)*mu_ss*w_ss/r_k_ss;
    # y_H = (k_H/mu_ss)^alpha/lambda_d;
    # k_y = k_H/y_H;
    # i_y = (1 - (1 - delta)/mu_ss)*k_y;
    # c_y = (1 - g_y - (id_i + im_i)*i_y)/(cd_c + cm_c);
    # x_y = cm_c*c_y + im_i*i_y;
    # cm_M = cm_c*c_y/x_y;

    // Levels, which move with habit and scale net foreign assets in (118)
    # H_ss = (w_ss*(mu_ss - beta*habit)
              /(lambda_w*A_L*(mu_ss - habit)*gamma_c_ss*c_y*y_H))^(1/(1 + sigma_L));
    # X_ss = x_y*y_H*H_ss;

    // Slopes of the Calvo equations
    # kappa_d = (1 - theta_d)*(1 - beta*theta_d)/theta_d;
    # kappa_mc = (1 - theta_mc)*(1 - beta*theta_mc)/theta_mc;
    # kappa_mi = (1 - theta_mi)*(1 - beta*theta_mi)/theta_mi;
    # kappa_x = (1 - theta_x)*(1 - beta*theta_x)/theta_x;
    # kappa_E = (1 - theta_E)*(1 - beta*theta_E)/theta_E;

    // Coefficients of the wage equation: (44), corrected
    # b_w = (lambda_w*sigma_L - (1 - lambda_w))/((1 - beta*theta_w)*(1 - theta_w));
    # eta0 = b_w*theta_w;
    # eta1 = lambda_w*sigma_L - b_w*(1 + beta*theta_w^2);
    # eta2 = beta*b_w*theta_w;
    # eta3 = -b_w*theta_w;
    # eta4 = beta*b_w*theta_w;
    # eta5 = b_w*theta_w*chi_w;
    # eta6 = -beta*b_w*theta_w*chi_w;
    # eta7 = 1 - lambda_w;
    # eta8 = -(1 - lambda_w)*sigma_L;

    // Firms. The mark-ups, xi_H, xi_c and xi_i are scaled to enter with a coefficient of one.

    [name='(89) Production']
    y = lambda_d*(eps + alpha*(k_s - mu_z) + (1 - alpha)*H);

    [name='(90) Rental rate of capital']
    r_k = w + mu_z - k_s + H;

    [name='(91) Marginal cost, domestic goods']
    mc_d = alpha*r_k + (1 - alpha)*w - eps;

    [name='(92) Phillips curve, domestic goods']
    pi_d - target = (beta*(pi_d(+1) - rho_target*target) + chi_d*(pi_d(-1) - target)
                     - beta*chi_d*(1 - rho_target)*target + kappa_d*mc_d)/(1 + beta*chi_d) + markup_d;

    [name='(93) Phillips curve, imported consumption goods']
    pi_mc - target = (beta*(pi_mc(+1) - rho_target*target) + chi_mc*(pi_mc(-1) - target)
                      - beta*chi_mc*(1 - rho_target)*target + kappa_mc*mc_mc)/(1 + beta*chi_mc) + markup_mc;

    [name='(94) Marginal cost, imported consumption goods']
    mc_mc = -gamma_f - gamma_mcd;

    [name='(95) Phillips curve, imported investment goods']
    pi_mi - target = (beta*(pi_mi(+1) - rho_target*target) + chi_mi*(pi_mi(-1) - target)
                      - beta*chi_mi*(1 - rho_target)*target + kappa_mi*mc_mi)/(1 + beta*chi_mi) + markup_mi;

    [name='(96) Marginal cost, imported investment goods']
    mc_mi = -gamma_f - gamma_mid;

    [name='(29) Phillips curve, exports']
    pi_x = (beta*pi_x(+1) + pi_x(-1) + kappa_x*mc_x)/(1 + beta) + markup_x;

    [name='(98) Marginal cost, exports']
    mc_x = mc_x(-1) + pi_d - pi_x - dS;

    [name='Employment']
    E - E(-1) = beta*(E(+1) - E) + kappa_E*(H - E);

    // Households

    [name='(99) Wage setting']
    w = -(eta0*w(-1) + eta2*w(+1) + eta3*(pi_d - target) + eta4*(pi_d(+1) - rho_target*target)
          + eta5*(pi_c(-1) - target) + eta6*(pi_c - rho_target*target) + eta7*psi_z + eta8*H)/eta1 + xi_H;

    [name='(100) Consumption']
    c = (mu_ss*habit*(c(-1) + beta*c(+1) - mu_z + beta*mu_z(+1))
         - (mu_ss - habit)*(mu_ss - beta*habit)*(psi_z + gamma_cd))/(mu_ss^2 + beta*habit^2) + xi_c;

    [name='(101) Investment']
    invest = (beta*invest(+1) + invest(-1) + beta*mu_z(+1) - mu_z)/(1 + beta)
             + (P_k - gamma_id)/(mu_ss^2*phi_i*(1 + beta)) + xi_i;

    [name='(102) Price of installed capital']
    P_k = (1 - delta)*beta/mu_ss*P_k(+1) + psi_z(+1) - psi_z - mu_z(+1)
          + (1 - (1 - delta)*beta/mu_ss)*r_k(+1);

    [name='(103) Capital accumulation']
    k = (1 - delta)/mu_ss*(k(-1) - mu_z) + (1 - (1 - delta)/mu_ss)*invest + xi_i;

    [name='(104) Capital utilisation']
    u = r_k/sigma_a;

    [name='(105) Capital services']
    k_s = k(-1) + u;

    [name='(106) Domestic bonds']
    psi_z = psi_z(+1) - mu_z(+1) + R - pi_d(+1);

    [name='(107) Modified uncovered interest parity']
    R - R_star = (1 - phi_s)*dS(+1) - phi_s*dS - phi_a*a + premium;

    // The central bank

    [name='(108) Policy rule']
    R = rho_R*R(-1) + (1 - rho_R)*(target + phi_pi*(pi_c4(+1) - target) + phi_dpi*pi_c
                                   + phi_y*y + phi_dy*(y - y(-1))) + e_R;

    [name='(63) Year-on-year CPI inflation']
    pi_c4 = (pi_c + pi_c(-1) + pi_c(-2) + pi_c(-3))/4;

    // Price indices and relative prices

    [name='(109) CPI inflation']
    pi_c = (1 - s_c)*pi_d + s_c*pi_mc;

    [name='(49) Investment deflator']
    pi_i = (1 - s_i)*pi_d + s_i*pi_mi;

    // (110) and (111) are in levels: the printed differences would each add a unit root.
    [name='(110) Relative price of consumption']
    gamma_cd = s_c*gamma_mcd;

    [name='(111) Relative price of investment']
    gamma_id = s_i*gamma_mid;

    [name='(112) Relative price of imported consumption goods']
    gamma_mcd = gamma_mcd(-1) + pi_mc - pi_d;

    [name='(113) Relative price of imported investment goods']
    gamma_mid = gamma_mid(-1) + pi_mi - pi_d;

    [name='(114) Relative price of exports']
    gamma_x = gamma_x(-1) + pi_x - pi_star;

    [name='(115) Domestic relative to foreign prices']
    gamma_f = mc_x + gamma_x;

    [name='(116) Real exchange rate']
    gamma_s = -s_c*gamma_mcd - gamma_x - mc_x;

    // Trade and market clearing

    [name='(87) Exports']
    X = y_star - eta_f*gamma_x + z_star;

    [name='(86) Imports']
    M = cm_M*(c - eta_c*(1 - s_c)*gamma_mcd) + (1 - cm_M)*(invest - eta_i*(1 - s_i)*gamma_mid);

    [name='(117) Domestic goods market']
    y = cd_c*c_y*(c + eta_c*gamma_cd) + id_i*i_y*(invest + eta_i*gamma_id) + g_y*g + x_y*X
        + r_k_ss/mu_ss*k_y*(k_s - k(-1));

    [name='(118) Net foreign assets']
    a = a(-1)/beta + X_ss*(X - mc_x - M + gamma_f);

    // The foreign economy

    [name='(77) Foreign demand']
    y_star = y_star(+1) - (R_star - pi_star(+1))/sigma_star + xi_y_star;

    [name='(78) Foreign Phillips curve']
    pi_star = beta*pi_star(+1) + kappa_star*y_star + xi_pi_star;

    [name='(79) Foreign policy rule']
    R_star = rho_R_star*R_star(-1) + (1 - rho_R_star)*(phi_pi_star*pi_star + phi_y_star*y_star) + e_R_star;

    // Disturbances

    [name='(119) Permanent technology']
    mu_z = rho_mu*mu_z(-1) + e_mu;

    [name='(119) Transitory technology']
    eps = rho_eps*eps(-1) + e_eps;

    [name='(119) Investment technology']
    xi_i = rho_i*xi_i(-1) + e_i;

    [name='(119) Asymmetric technology']
    z_star = rho_z*z_star(-1) + e_z;

    [name='(119) Consumption preference']
    xi_c = rho_c*xi_c(-1) + e_c;

    [name='(119) Labour supply']
    xi_H = rho_H*xi_H(-1) + e_H;

    [name='(119) Risk premium']
    premium = rho_a*premium(-1) + e_a;

    [name='(119) Domestic mark-up']
    markup_d = rho_d*markup_d(-1) + e_d;

    [name='(119) Imported consumption mark-up']
    markup_mc = rho_mc*markup_mc(-1) + e_mc;

    [name='(119) Imported investment mark-up']
    markup_mi = rho_mi*markup_mi(-1) + e_mi;

    [name='(119) Export mark-up']
    markup_x = rho_x*markup_x(-1) + e_x;

    [name='(119) Government spending']
    g = rho_g*g(-1) + e_g;

    [name='(119) Inflation target']
    target = rho_target*target(-1) + e_target;

    [name='Foreign demand disturbance']
    xi_y_star = rho_y_star*xi_y_star(-1) + e_y_star;

    [name='Foreign cost-push disturbance']
    xi_pi_star = rho_pi_star*xi_pi_star(-1) + e_pi_star;

    // Measurement. Observed consumption and investment add up volumes, unlike the CES baskets.

    [name='(120) Observed GDP growth']
    gdp_growth = y - y(-1) + mu_z + 100*log(mu_ss);

    [name='(121) Observed consumption growth']
    consumption_growth = eta_c*(cd_c*s_c - cm_c*(1 - s_c))/(cd_c + cm_c)*(pi_mc - pi_d)
                         + c - c(-1) + mu_z + 100*log(mu_ss + drift_c);

    [name='(122) Observed investment growth']
    investment_growth = eta_i*(id_i*s_i - im_i*(1 - s_i))/(id_i + im_i)*(pi_mi - pi_d)
                        + invest - invest(-1) + mu_z + 100*log(mu_ss + drift_i);

    [name='(123) Observed export growth']
    export_growth = -eta_f*(pi_x - pi_star) + y_star - y_star(-1) + z_star - z_star(-1)
                    + mu_z + 100*log(mu_ss + drift_X);

    [name='(124) Observed import growth']
    import_growth = cm_M*(eta_c*(1 - s_c)*(pi_d - pi_mc) + c - c(-1))
                    + (1 - cm_M)*(eta_i*(1 - s_i)*(pi_d - pi_mi) + invest - invest(-1))
                    + mu_z + 100*log(mu_ss + drift_M);

    [name='(125) Observed foreign GDP growth']
    foreign_gdp_growth = y_star - y_star(-1) + z_star - z_star(-1) + mu_z + 100*log(mu_ss);

    [name='(126) Observed wage growth']
    wage_growth = w - w(-1) + pi_d + mu_z + 100*log(pi_ss*mu_ss);

    [name='(127) Observed employment growth']
    employment_growth = E - E(-1) + 100*log(1 + drift_E);

    [name='(128) Observed CPI inflation']
    cpi_inflation = pi_c + 100*log(pi_ss);

    [name='(129) Observed producer price inflation']
    ppi_inflation = pi_d + 100*log(pi_ss);

    [name='(130) Observed investment deflator inflation']
    investment_inflation = pi_i + 100*log(pi_ss);

    [name='(131) Observed foreign inflation']
    foreign_inflation = pi_star + 100*log(pi_star_ss);

    [name='(132) Observed depreciation']
    depreciation = dS + 100*log(pi_ss/pi_star_ss);

    [name='(133) Observed repo rate']
    repo_rate = R + 100*log(pi_ss*mu_ss/beta);

    [name='(134) Observed foreign interest rate']
    foreign_rate = R_star + 100*log(pi_star_ss*mu_ss/beta);

    [name='Observed inflation target']
    inflation_target = target + 100*log(pi_ss);
end;

varobs repo_rate cpi_inflation inflation_target gdp_growth consumption_growth investment_growth
       export_growth import_growth depreciation employment_growth wage_growth foreign_gdp_growth
       foreign_inflation foreign_rate investment_inflation ppi_inflation;

shocks;
    // Table 3, posterior means
    var e_mu;  stderr 0.295;
    var e_eps; stderr 1.548;
    var e_i;   stderr 0.303;
    var e_z;   stderr 0.237;
    var e_c;   stderr 0.130;
    var e_H;   stderr 0.355;
    var e_a;   stderr 1.507;
    var e_d;   stderr 0.648;
    var e_mc;  stderr 0.942;
    var e_mi;  stderr 0.646;
    var e_x;   stderr 1.528;
    var e_R;   stderr 0.137;

    // Not reported in the paper
    var e_g;       stderr 0.98;
    var e_target;  stderr 0.0178;
    var e_y_star;  stderr 0.0815;
    var e_pi_star; stderr 0.0889;
    var e_R_star;  stderr 0.1258;

    // Measurement errors: a tenth of the variance of each series over 2000Q1-2012Q4
    var gdp_growth;           stderr sqrt(0.1)*0.60;
    var consumption_growth;   stderr sqrt(0.1)*0.72;
    var investment_growth;    stderr sqrt(0.1)*1.85;
    var export_growth;        stderr sqrt(0.1)*4.35;
    var import_growth;        stderr sqrt(0.1)*3.72;
    var employment_growth;    stderr sqrt(0.1)*0.72;
    var wage_growth;          stderr sqrt(0.1)*1.12;
    var foreign_gdp_growth;   stderr sqrt(0.1)*0.63;
    var investment_inflation; stderr sqrt(0.1)*1.34;
end;

// Table 3: distribution, mean, standard deviation (for the uniform, its two ends)
estimated_params;
    phi_i,            normal_pdf,    7.694,  1.5;
    habit,            beta_pdf,      0.65,   0.1;
    theta_d,          beta_pdf,      0.715,  0.05;
    theta_mc,         beta_pdf,      0.675,  0.1;
    theta_mi,         beta_pdf,      0.675,  0.1;
    theta_x,          beta_pdf,      0.675,  0.1;
    theta_E,          beta_pdf,      0.675,  0.1;
    chi_d,            beta_pdf,      0.5,    0.15;
    chi_mc,           beta_pdf,      0.5,    0.15;
    chi_mi,           beta_pdf,      0.5,    0.15;
    phi_a,            inv_gamma_pdf, 0.01,   inf;
    phi_s,            uniform_pdf,   , , 0, 1;
    rho_R,            beta_pdf,      0.8,    0.05;
    phi_pi,           gamma_pdf,     1.7,    0.15;
    phi_dpi,          gamma_pdf,     0.3,    0.1;
    phi_y,            gamma_pdf,     0.25,   0.05;
    phi_dy,           gamma_pdf,     0.125,  0.05;

    rho_mu,           beta_pdf,      0.75,   0.1;
    rho_eps,          beta_pdf,      0.75,   0.1;
    rho_i,            beta_pdf,      0.75,   0.1;
    rho_z,            beta_pdf,      0.75,   0.1;
    rho_c,            beta_pdf,      0.75,   0.1;
    rho_H,            beta_pdf,      0.75,   0.1;
    rho_a,            beta_pdf,      0.75,   0.1;
    rho_d,            beta_pdf,      0.75,   0.1;
    rho_mc,           beta_pdf,      0.75,   0.1;
    rho_mi,           beta_pdf,      0.75,   0.1;
    rho_x,            beta_pdf,      0.75,   0.1;

    stderr e_mu,      inv_gamma_pdf, 0.4,    inf;
    stderr e_eps,     inv_gamma_pdf, 0.7,    inf;
    stderr e_i,       inv_gamma_pdf, 0.4,    inf;
    stderr e_z,       inv_gamma_pdf, 0.4,    inf;
    stderr e_c,       inv_gamma_pdf, 0.4,    inf;
    stderr e_H,       inv_gamma_pdf, 0.2,    inf;
    stderr e_a,       inv_gamma_pdf, 0.5,    inf;
    stderr e_d,       inv_gamma_pdf, 0.3,    inf;
    stderr e_mc,      inv_gamma_pdf, 0.3,    inf;
    stderr e_mi,      inv_gamma_pdf, 0.3,    inf;
    stderr e_x,       inv_gamma_pdf, 0.3,    inf;
    stderr e_R,       inv_gamma_pdf, 0.15,   inf;

    // Not in Table 3
    stderr e_target,  inv_gamma_pdf, 0.05,   inf;
    stderr e_y_star,  inv_gamma_pdf, 0.2417, inf;
    stderr e_pi_star, inv_gamma_pdf, 0.164,  inf;
    stderr e_R_star,  inv_gamma_pdf, 0.1411, inf;
end;
