// Rudolf and Zurlinden (2014), "A compact open economy DSGE model for Switzerland", SNB Economic Studies 8/2014.
// Equation tags carry the paper's numbers. Variables are per cent deviations from the balanced growth path, and
// rates are quarterly, except in the observables. The model does not work as printed: README.md lists every correction.

@#ifndef variant
@#define variant = "baseline"
@#endif

// Section 4.5. `column` picks the variant's own posterior means from the table further down.
@#if variant == "baseline"
@#define column = 1
@#elseif variant == "traded_only"
@#define column = 2
@#elseif variant == "no_spillover"
@#define column = 3
@#elseif variant == "uip_christiano"
@#define column = 4
@#elseif variant == "uip_standard"
@#define column = 5
@#else
@#error "The variants of snb_dsge are baseline, traded_only, no_spillover, uip_christiano and uip_standard."
@#endif
@#define pick(values) = values[column]
@#define non_traded = variant != "traded_only"

var
    y           ${y}$                (long_name='Output gap')
    c           ${c}$                (long_name='Consumption')
    R           ${i}$                (long_name='Interest rate')
    pi          ${\pi}$              (long_name='CPI inflation excluding oil products')
    pi_cpi      ${\pi^{CPI}}$        (long_name='Headline CPI inflation')
    pi_H        ${\pi_H}$            (long_name='Inflation of home traded goods')
    pi_F        ${\pi_F}$            (long_name='Inflation of imported goods')
    pi_oil      ${\pi_{oil}}$        (long_name='Inflation of oil products')
    mc_H        ${mc_H}$             (long_name='Real marginal cost, home traded goods')
@#if non_traded
    pi_N        ${\pi_N}$            (long_name='Inflation of non-traded goods')
    mc_N        ${mc_N}$             (long_name='Real marginal cost, non-traded goods')
@#endif
    psi         ${\psi}$             (long_name='Law-of-one-price gap')
    x           ${x}$                (long_name='Terms of trade (import prices over home prices)')
    s_r         ${s_r}$              (long_name='Real exchange rate (a rise is a depreciation)')
    ds          ${\Delta s}$         (long_name='Nominal depreciation')
    a           ${a}$                (long_name='Net foreign assets, relative to quarterly imports')

    y_star      ${y^*}$              (long_name='Foreign output gap')
    pi_star     ${\pi^*}$            (long_name='Foreign inflation')
    mc_star     ${mc^*}$             (long_name='Foreign real marginal cost')
    R_star      ${i^*}$              (long_name='Foreign interest rate')

    z_T         ${z_T}$              (long_name='Growth of permanent technology')
    z_A         ${z_A}$              (long_name='Stationary technology')
    z_G         ${z_G}$              (long_name='Preference, with the spillover from abroad')
    z_Gd        ${z_G^d}$            (long_name='Domestic part of the preference')
    z_phi       ${z_\phi}$           (long_name='Exogenous risk premium')
    z_mH        ${z_{m_H}}$          (long_name='Mark-up, home traded goods')
    z_mF        ${z_{m_F}}$          (long_name='Mark-up, imported goods')
@#if non_traded
    z_mN        ${z_{m_N}}$          (long_name='Mark-up, non-traded goods')
@#endif
    z_T_star    ${z_{T^*}}$          (long_name='Growth of foreign technology')
    z_G_star    ${z_{G^*}}$          (long_name='Foreign preference')
    z_m_star    ${z_{m^*}}$          (long_name='Foreign mark-up')
    z_rel       ${\ln(Z_{T^*}/Z_T)}$ (long_name='Foreign relative to home technology')

    gdp_growth            ${\Delta y^{Data}}$   (long_name='Real GDP growth')
    inflation             ${\pi^{Data}}$        (long_name='CPI inflation excluding oil products, annualised')
    import_inflation      ${\pi_F^{Data}}$      (long_name='Imported goods inflation, annualised')
    interest_rate         ${i^{Data}}$          (long_name='Three-month interest rate, annualised')
    real_exchange_rate    ${s_r^{Data}}$        (long_name='Detrended real exchange rate')
    terms_of_trade_growth ${\Delta x^{Data}}$   (long_name='Change in the detrended terms of trade')
    foreign_gdp_growth    ${\Delta y^{*,Data}}$ (long_name='Growth of detrended foreign GDP')
    foreign_inflation     ${\pi^{*,Data}}$      (long_name='Foreign CPI inflation, annualised')
    foreign_rate          ${i^{*,Data}}$        (long_name='Foreign three-month interest rate, annualised')
    oil_inflation         ${\pi_{oil}^{Data}}$  (long_name='Oil product inflation, annualised')
;

varexo
    e_T         ${\epsilon_T}$       (long_name='Permanent technology shock')
    e_A         ${\epsilon_A}$       (long_name='Stationary technology shock')
    e_Gd        ${\epsilon_G^d}$     (long_name='Domestic preference shock')
    e_phi       ${\epsilon_\phi}$    (long_name='Risk premium shock')
    e_mH        ${\epsilon_{m_H}}$   (long_name='Home traded goods mark-up shock')
    e_mF        ${\epsilon_{m_F}}$   (long_name='Imported goods mark-up shock')
@#if non_traded
    e_mN        ${\epsilon_{m_N}}$   (long_name='Non-traded goods mark-up shock')
@#endif
    e_R         ${\epsilon_R}$       (long_name='Monetary policy shock')
    e_T_star    ${\epsilon_{T^*}}$   (long_name='Foreign technology shock')
    e_G_star    ${\epsilon_{G^*}}$   (long_name='Foreign preference shock')
    e_m_star    ${\epsilon_{m^*}}$   (long_name='Foreign mark-up shock')
    e_R_star    ${\epsilon_{R^*}}$   (long_name='Foreign monetary policy shock')
    e_oil       ${\epsilon_{oil}}$   (long_name='Oil price shock')
;

parameters
    beta        ${\beta}$            (long_name='Discount factor')
    gamma       ${\gamma}$           (long_name='Share of non-traded goods in the CPI excluding oil')
    alpha       ${\alpha}$           (long_name='Share of imports in traded goods')
    alpha_oil   ${\alpha_{oil}}$     (long_name='Share of oil products in the CPI')
    alpha_G     ${\alpha_G}$         (long_name='Spillover from foreign to home preferences')
    phi_A       ${\phi_A}$           (long_name='Response of the risk premium to net foreign assets')
    rho_rel     ${\rho_{rel}}$       (long_name='Persistence of relative technology')

    growth_ss   ${\bar\gamma_Z}$     (long_name='Steady-state output growth')
    pi_ss       ${\bar\pi}$          (long_name='Steady-state inflation')
    pi_F_ss     ${\bar\pi_F}$        (long_name='Steady-state imported goods inflation')
    R_ss        ${\bar i}$           (long_name='Steady-state interest rate')
    s_r_ss      ${\bar s_r}$         (long_name='Steady-state real exchange rate')
    dx_ss       ${\Delta\bar x}$     (long_name='Steady-state change in the terms of trade')
    growth_star_ss ${\bar\gamma_Z^*}$ (long_name='Steady-state foreign output growth')
    pi_star_ss  ${\bar\pi^*}$        (long_name='Steady-state foreign inflation')
    R_star_ss   ${\bar i^*}$         (long_name='Steady-state foreign interest rate')
    pi_oil_ss   ${\bar\pi_{oil}}$    (long_name='Steady-state oil product inflation')

    xi_H        ${\xi_H}$            (long_name='Calvo probability, home traded goods')
    xi_F        ${\xi_F}$            (long_name='Calvo probability, imported goods')
    kappa_H     ${\kappa_H}$         (long_name='Indexation, home traded goods')
    kappa_F     ${\kappa_F}$         (long_name='Indexation, imported goods')
    habit       ${h}$                (long_name='Habit in consumption')
    sigma       ${\sigma}$           (long_name='Inverse intertemporal elasticity of substitution')
    varphi      ${\varphi}$          (long_name='Inverse elasticity of labour supply')
    eta         ${\eta}$             (long_name='Substitution between home and foreign traded goods')
    nu          ${\nu}$              (long_name='Substitution between traded and non-traded goods')
    phi_S       ${\phi_S}$           (long_name='Response of the risk premium to depreciation')
    phi_i       ${\phi_i}$           (long_name='Response of the risk premium to the interest differential')
    rho_R       ${\rho_R}$           (long_name='Interest rate smoothing')
    psi_pi      ${\psi_\pi}$         (long_name='Policy response to inflation')
    psi_y       ${\psi_y}$           (long_name='Policy response to the output gap')
    psi_dy      ${\psi_{\Delta y}}$  (long_name='Policy response to the change in the output gap')

    xi_star     ${\xi^*}$            (long_name='Foreign Calvo probability')
    kappa_star  ${\kappa^*}$         (long_name='Foreign indexation')
    habit_star  ${h^*}$              (long_name='Foreign habit in consumption')
    sigma_star  ${\sigma^*}$         (long_name='Foreign inverse intertemporal elasticity of substitution')
    varphi_star ${\varphi^*}$        (long_name='Foreign inverse elasticity of labour supply')
    rho_R_star  ${\rho_{R^*}}$       (long_name='Foreign interest rate smoothing')
    psi_pi_star ${\psi_{\pi^*}}$     (long_name='Foreign policy response to inflation')
    psi_y_star  ${\psi_{y^*}}$       (long_name='Foreign policy response to the output gap')
    psi_dy_star ${\psi_{\Delta y^*}}$ (long_name='Foreign policy response to the change in the output gap')

    rho_T       ${\rho_T}$           (long_name='Persistence of technology growth')
    rho_A       ${\rho_A}$           (long_name='Persistence of stationary technology')
    rho_Gd      ${\rho_G^d}$         (long_name='Persistence of the domestic preference')
    rho_phi     ${\rho_\phi}$        (long_name='Persistence of the risk premium')
    rho_mH      ${\rho_{m_H}}$       (long_name='Persistence of the home traded goods mark-up')
    rho_mF      ${\rho_{m_F}}$       (long_name='Persistence of the imported goods mark-up')
    rho_T_star  ${\rho_{T^*}}$       (long_name='Persistence of foreign technology growth')
    rho_G_star  ${\rho_{G^*}}$       (long_name='Persistence of the foreign preference')
    rho_m_star  ${\rho_{m^*}}$       (long_name='Persistence of the foreign mark-up')
    rho_oil     ${\rho_{oil}}$       (long_name='Persistence of oil product inflation')
@#if non_traded
    xi_N        ${\xi_N}$            (long_name='Calvo probability, non-traded goods')
    kappa_N     ${\kappa_N}$         (long_name='Indexation, non-traded goods')
    rho_mN      ${\rho_{m_N}}$       (long_name='Persistence of the non-traded goods mark-up')
@#endif
;

// Table 1
beta      = 0.995;
gamma     = @{pick([0.6, 0, 0.6, 0.6, 0.6])};
alpha     = 0.23/(1 - gamma);  // 0.23 is read as the share of imports in the whole CPI excluding oil
alpha_oil = 0.04;
alpha_G   = @{pick([0.4, 0.4, 0, 0.4, 0.4])};
phi_A     = 0.005;
rho_rel   = 0.99;              // Not in the paper: fitted to Tables 4 and 6

// Table 1: the authors' sample means, as fractions a quarter. For other data see steady_states in observables.py.
growth_ss      = 0.0029;
pi_ss          = 0.0017;
pi_F_ss        = -0.0003;
R_ss           = 0.0038;
s_r_ss         = -0.0004;
dx_ss          = -0.0002;
growth_star_ss = -0.0001;
pi_star_ss     = 0.0055;
R_star_ss      = 0.0078;
pi_oil_ss      = 0.0037;

// Posterior means: baseline (Table 3), traded_only (A.1), no_spillover (A.2), uip_christiano, uip_standard (A.3).
// Without non-traded goods nu cancels from (3.11) and (3.12), so its value of 1 has no effect.
xi_H        = @{pick([0.89, 0.90, 0.89, 0.88, 0.89])};
xi_F        = @{pick([0.91, 0.90, 0.90, 0.90, 0.90])};
kappa_H     = @{pick([0.40, 0.51, 0.41, 0.41, 0.40])};
kappa_F     = @{pick([0.46, 0.45, 0.46, 0.40, 0.40])};
habit       = @{pick([0.48, 0.48, 0.53, 0.50, 0.51])};
sigma       = @{pick([1.32, 1.32, 1.39, 1.47, 1.38])};
varphi      = @{pick([0.98, 0.99, 0.97, 0.94, 0.97])};
eta         = @{pick([0.88, 0.88, 1.11, 0.76, 0.84])};
nu          = @{pick([1.02, 1,    1.03, 1.03, 1.07])};
phi_S       = @{pick([0.38, 0.37, 0.36, 0,    0   ])};
phi_i       = @{pick([0,    0,    0,    1.05, 0   ])};
rho_R       = @{pick([0.90, 0.90, 0.90, 0.90, 0.90])};
psi_pi      = @{pick([1.49, 1.50, 1.49, 1.46, 1.49])};
psi_y       = @{pick([0.49, 0.48, 0.48, 0.51, 0.49])};
psi_dy      = @{pick([0.24, 0.23, 0.24, 0.19, 0.21])};
xi_star     = @{pick([0.86, 0.86, 0.86, 0.87, 0.87])};
kappa_star  = @{pick([0.25, 0.24, 0.25, 0.23, 0.23])};
habit_star  = @{pick([0.71, 0.70, 0.72, 0.72, 0.72])};
sigma_star  = @{pick([1.47, 1.46, 1.47, 1.48, 1.47])};
varphi_star = @{pick([0.97, 0.97, 0.97, 0.97, 0.97])};
rho_R_star  = @{pick([0.89, 0.90, 0.87, 0.90, 0.89])};
psi_pi_star = @{pick([1.53, 1.52, 1.53, 1.53, 1.53])};
psi_y_star  = @{pick([0.36, 0.52, 0.36, 0.42, 0.39])};
psi_dy_star = @{pick([0.25, 0.26, 0.26, 0.22, 0.21])};
rho_T       = @{pick([0.63, 0.65, 0.61, 0.63, 0.66])};
rho_A       = @{pick([0.49, 0.50, 0.50, 0.49, 0.49])};
rho_Gd      = @{pick([0.72, 0.78, 0.73, 0.58, 0.62])};
rho_phi     = @{pick([0.72, 0.74, 0.69, 0.82, 0.84])};
rho_mH      = @{pick([0.29, 0.21, 0.28, 0.29, 0.29])};
rho_mF      = @{pick([0.34, 0.31, 0.35, 0.31, 0.34])};
rho_T_star  = @{pick([0.71, 0.71, 0.71, 0.71, 0.72])};
rho_G_star  = @{pick([0.81, 0.82, 0.80, 0.80, 0.81])};
rho_m_star  = @{pick([0.23, 0.22, 0.24, 0.22, 0.22])};
rho_oil     = @{pick([0.53, 0.53, 0.54, 0.55, 0.54])};
@#if non_traded
xi_N        = @{pick([0.89, 0,    0.90, 0.88, 0.89])};
kappa_N     = @{pick([0.58, 0,    0.58, 0.62, 0.59])};
rho_mN      = @{pick([0.26, 0,    0.25, 0.27, 0.27])};
@#endif

model(linear);
    # theta_H = (1 - xi_H)*(1 - beta*xi_H)/xi_H;
    # theta_F = (1 - xi_F)*(1 - beta*xi_F)/xi_F;
    # theta_star = (1 - xi_star)*(1 - beta*xi_star)/xi_star;
@#if non_traded
    # theta_N = (1 - xi_N)*(1 - beta*xi_N)/xi_N;
@#endif

    // The home economy. Each mark-up is scaled so that it enters with a coefficient of one once its Phillips
    // curve is solved for current inflation.

    [name='(3.1) Consumption']
    c - habit*c(-1) = c(+1) - habit*c - (1 - habit)/sigma*(R - pi(+1)) + (1 - habit)/sigma*(z_G - z_G(+1));

    [name='(3.2) CPI inflation excluding oil products']
@#if non_traded
    pi = gamma*pi_N + (1 - gamma)*((1 - alpha)*pi_H + alpha*pi_F);
@#else
    pi = (1 - alpha)*pi_H + alpha*pi_F;
@#endif

    [name='Headline CPI inflation']
    pi_cpi = (1 - alpha_oil)*pi + alpha_oil*pi_oil;

    [name='(3.3) Terms of trade']
    x - x(-1) = pi_F - pi_H;

    [name='(3.4) Phillips curve, imported goods']
    pi_F - kappa_F*pi_F(-1) = beta*(pi_F(+1) - kappa_F*pi_F) + theta_F*psi + (1 + beta*kappa_F)*z_mF;

    [name='(2.19) Law-of-one-price gap']
    psi = psi(-1) + ds + pi_star - pi_F;

@#if non_traded
    [name='(3.5) Phillips curve, non-traded goods']
    pi_N - kappa_N*pi_N(-1) = beta*(pi_N(+1) - kappa_N*pi_N) + theta_N*mc_N + (1 + beta*kappa_N)*z_mN;

    [name='(3.7) Marginal cost, non-traded goods']
    mc_N = varphi*y - (1 + varphi)*(z_T + z_A) + sigma/(1 - habit)*(c - habit*c(-1))
           + (1 - gamma)/gamma*(s_r - psi) - (1 - gamma)*(1 - alpha)/gamma*x;
@#endif

    [name='(3.6) Phillips curve, home traded goods']
    pi_H - kappa_H*pi_H(-1) = beta*(pi_H(+1) - kappa_H*pi_H) + theta_H*mc_H + (1 + beta*kappa_H)*z_mH;

    [name='(3.8) Marginal cost, home traded goods']
    mc_H = varphi*y - (1 + varphi)*(z_T + z_A) + sigma/(1 - habit)*(c - habit*c(-1)) - s_r + psi + x;

    [name='(3.9), (4.9), (4.10) Uncovered interest parity']
    (1 - phi_i)*(R - R_star) = (1 - phi_S)*ds(+1) - phi_S*ds - phi_A*a + z_phi;

    [name='(3.10) Real exchange rate']
@#if non_traded
    s_r = s_r(-1) + ds + pi_star - pi;
@#else
    // With two goods the differenced form would add a unit root
    s_r = psi + (1 - alpha)*x;
@#endif

    [name='(3.11) Net foreign assets']
    a = (1 + R_star_ss)/(1 + growth_ss)*a(-1) - (1 - eta + nu)*psi
        + (nu*alpha + eta*(1 - alpha) - (1 - eta + nu))*x + nu*s_r - c + z_rel + y_star;

    [name='(3.12) Goods market']
    y = (gamma + (1 - gamma)*(1 - alpha))*c
        + (1 - gamma)*alpha*(-(nu - eta)*psi + (eta - alpha*(eta - nu) - (nu - eta))*x + nu*s_r + z_rel + y_star);

    [name='(3.13) Policy rule']
    R = rho_R*R(-1) + (1 - rho_R)*(psi_pi*pi_cpi + psi_y*y) + psi_dy*(y - y(-1)) + e_R;

    // The foreign economy

    [name='(3.14) Foreign output']
    y_star - habit_star*y_star(-1) = y_star(+1) - habit_star*y_star - (1 - habit_star)/sigma_star*(R_star - pi_star(+1))
                                     + (1 - habit_star)/sigma_star*(z_G_star - z_G_star(+1));

    [name='(3.15) Foreign Phillips curve']
    pi_star - kappa_star*pi_star(-1) = beta*(pi_star(+1) - kappa_star*pi_star) + theta_star*mc_star
                                       + (1 + beta*kappa_star)*z_m_star;

    [name='(3.16) Foreign marginal cost']
    mc_star = varphi_star*y_star - (1 + varphi_star)*z_T_star
              + sigma_star/(1 - habit_star)*(y_star - habit_star*y_star(-1));

    [name='(3.17) Foreign policy rule']
    R_star = rho_R_star*R_star(-1) + (1 - rho_R_star)*(psi_pi_star*pi_star + psi_y_star*y_star)
             + psi_dy_star*(y_star - y_star(-1)) + e_R_star;

    // Exogenous processes

    [name='(3.18) Technology growth']
    z_T = rho_T*z_T(-1) + e_T;

    [name='(3.18) Stationary technology, common to both sectors']
    z_A = rho_A*z_A(-1) + e_A;

    [name='(3.18) Preference']
    z_G = (1 - alpha_G)*z_Gd + alpha_G*z_G_star;

    [name='(3.18) Domestic part of the preference']
    z_Gd = rho_Gd*z_Gd(-1) + e_Gd;

    [name='(3.18) Risk premium']
    z_phi = rho_phi*z_phi(-1) + e_phi;

    [name='(3.18) Mark-up, home traded goods']
    z_mH = rho_mH*z_mH(-1) + e_mH;

    [name='(3.18) Mark-up, imported goods']
    z_mF = rho_mF*z_mF(-1) + e_mF;

@#if non_traded
    [name='(3.18) Mark-up, non-traded goods']
    z_mN = rho_mN*z_mN(-1) + e_mN;
@#endif

    [name='(3.18) Foreign technology growth']
    z_T_star = rho_T_star*z_T_star(-1) + e_T_star;

    [name='(3.18) Foreign preference']
    z_G_star = rho_G_star*z_G_star(-1) + e_G_star;

    [name='(3.18) Foreign mark-up']
    z_m_star = rho_m_star*z_m_star(-1) + e_m_star;

    [name='(3.19) Oil product inflation']
    pi_oil = rho_oil*pi_oil(-1) + e_oil;

    [name='Relative technology']
    z_rel = rho_rel*z_rel(-1) + z_T_star - z_T;

    // Observables

    [name='(4.8) Observed output growth']
    gdp_growth = 100*growth_ss + y - y(-1) + z_T;

    [name='(4.8) Observed inflation excluding oil products']
    inflation = 400*pi_ss + 4*pi;

    [name='(4.8) Observed imported goods inflation']
    import_inflation = 400*pi_F_ss + 4*pi_F;

    [name='(4.8) Observed interest rate']
    interest_rate = 400*R_ss + 4*R;

    [name='(4.8) Observed real exchange rate']
    real_exchange_rate = 100*s_r_ss + s_r;

    [name='(4.8) Observed change in the terms of trade']
    terms_of_trade_growth = 100*dx_ss + x - x(-1);

    [name='(4.8) Observed foreign output growth']
    foreign_gdp_growth = 100*growth_star_ss + y_star - y_star(-1) + z_T_star;

    [name='(4.8) Observed foreign inflation']
    foreign_inflation = 400*pi_star_ss + 4*pi_star;

    [name='(4.8) Observed foreign interest rate']
    foreign_rate = 400*R_star_ss + 4*R_star;

    [name='(4.8) Observed oil product inflation']
    oil_inflation = 400*pi_oil_ss + 4*pi_oil;
end;

varobs gdp_growth inflation import_inflation interest_rate real_exchange_rate terms_of_trade_growth
       foreign_gdp_growth foreign_inflation foreign_rate oil_inflation;

shocks;
    // Posterior means, in the same order of variants
    var e_T;      stderr @{pick([0.18, 0.18, 0.19, 0.19, 0.16])};
    var e_A;      stderr @{pick([0.53, 0.54, 0.56, 0.52, 0.52])};
    var e_Gd;     stderr @{pick([3.39, 3.82, 2.46, 3.44, 3.68])};
    var e_phi;    stderr @{pick([0.55, 0.53, 0.55, 0.46, 0.48])};
    var e_mH;     stderr @{pick([0.16, 0.13, 0.16, 0.16, 0.16])};
    var e_mF;     stderr @{pick([0.17, 0.18, 0.17, 0.17, 0.17])};
@#if non_traded
    var e_mN;     stderr @{pick([0.14, 0,    0.14, 0.14, 0.14])};
@#endif
    var e_R;      stderr @{pick([0.18, 0.18, 0.18, 0.18, 0.18])};
    var e_T_star; stderr @{pick([0.18, 0.18, 0.20, 0.17, 0.16])};
    var e_G_star; stderr @{pick([2.00, 2.10, 1.84, 2.20, 2.19])};
    var e_m_star; stderr @{pick([0.20, 0.20, 0.20, 0.20, 0.20])};
    var e_R_star; stderr @{pick([0.16, 0.16, 0.17, 0.16, 0.16])};
    var e_oil;    stderr @{pick([4.11, 4.12, 4.13, 4.10, 4.11])};

    // Table 1's measurement errors, read as standard deviations in the data's units
    var gdp_growth;            stderr 0.1;
    var inflation;             stderr 0.05;
    var import_inflation;      stderr 0.05;
    var real_exchange_rate;    stderr 0.05;
    var terms_of_trade_growth; stderr 0.05;
    var foreign_gdp_growth;    stderr 0.1;
    var foreign_inflation;     stderr 0.05;
    var oil_inflation;         stderr 0.1;
end;

// Table 2's inverse gammas give a scale s and 4 degrees of freedom. The mean is then s sqrt(pi/2), and the
// standard deviation s sqrt(2 - pi/2).
@#define scale_02 = "inv_gamma_pdf, 0.2506628274631, 0.1310272755124"
@#define scale_05 = "inv_gamma_pdf, 0.6266570686578, 0.3275681887810"

// Table 2: distribution, mean, standard deviation
estimated_params;
    xi_H,            beta_pdf,  0.75, 0.05;
    xi_F,            beta_pdf,  0.75, 0.05;
    kappa_H,         beta_pdf,  0.5,  0.1;
    kappa_F,         beta_pdf,  0.5,  0.1;
    habit,           beta_pdf,  0.7,  0.05;
    sigma,           gamma_pdf, 1.5,  0.1;
    varphi,          gamma_pdf, 1,    0.1;
    eta,             gamma_pdf, 1,    0.1;
@#if variant == "uip_christiano"
    phi_i,           gamma_pdf, 1.1,  0.1;
@#elseif variant != "uip_standard"
    phi_S,           beta_pdf,  0.4,  0.1;
@#endif
    rho_R,           beta_pdf,  0.8,  0.05;
    psi_pi,          gamma_pdf, 1.5,  0.05;
    psi_y,           gamma_pdf, 0.5,  0.05;
    psi_dy,          gamma_pdf, 0.2,  0.05;

    xi_star,         beta_pdf,  0.75, 0.05;
    kappa_star,      beta_pdf,  0.5,  0.1;
    habit_star,      beta_pdf,  0.7,  0.05;
    sigma_star,      gamma_pdf, 1.5,  0.1;
    varphi_star,     gamma_pdf, 1,    0.1;
    rho_R_star,      beta_pdf,  0.8,  0.1;
    psi_pi_star,     gamma_pdf, 1.5,  0.1;
    psi_y_star,      gamma_pdf, 0.25, 0.1;
    psi_dy_star,     gamma_pdf, 0.2,  0.1;

    rho_T,           beta_pdf,  0.8,  0.1;
    rho_A,           beta_pdf,  0.5,  0.1;
    rho_Gd,          beta_pdf,  0.8,  0.1;
    rho_phi,         beta_pdf,  0.5,  0.1;
    rho_mH,          beta_pdf,  0.5,  0.1;
    rho_mF,          beta_pdf,  0.5,  0.1;
    rho_T_star,      beta_pdf,  0.8,  0.1;
    rho_G_star,      beta_pdf,  0.8,  0.1;
    rho_m_star,      beta_pdf,  0.5,  0.1;
    rho_oil,         beta_pdf,  0.5,  0.1;

    stderr e_T,      @{scale_02};
    stderr e_A,      @{scale_05};
    stderr e_Gd,     @{scale_05};
    stderr e_phi,    @{scale_05};
    stderr e_mH,     @{scale_05};
    stderr e_mF,     @{scale_05};
    stderr e_R,      @{scale_05};
    stderr e_T_star, @{scale_02};
    stderr e_G_star, @{scale_05};
    stderr e_m_star, @{scale_05};
    stderr e_R_star, @{scale_05};
    stderr e_oil,    @{scale_05};

@#if non_traded
    xi_N,            beta_pdf,  0.75, 0.05;
    kappa_N,         beta_pdf,  0.5,  0.1;
    nu,              gamma_pdf, 1,    0.1;
    rho_mN,          beta_pdf,  0.5,  0.1;
    stderr e_mN,     @{scale_05};
@#endif
end;

// By default Dynare would cut the mark-ups' priors off at 0.138, which is inside their posteriors
options_.prior_trunc = 0;
