"""Options that leave the first-order solution and its likelihood as they are, in lower case."""

from pymc_dsge.formulas.places import words

_DISPLAY = """console_mode debug dirname dr_display_tol figures graph graph_format graph_save_formats graphics
    initial_date initial_period irf_plot_threshold me_plot_tol no_graph nocorr nodecomposition nodiagnostic
    nodisplay nofunctions nograph nointeractive nomoments noprint plot_priors plot_shock_decomp posterior_graph
    posterior_nograph print rplottype silent_optimizer tex trace_plot_ma verbosity xtick xticklabel
    zero_moments_tolerance nomodelsummary brooks_gelman_plotrows"""
_RESULTS = """ar bandpass bayesian_irf bayesian_th_moments conditional_forecast conditional_variance_decomposition
    conditional_variance_decomposition_dates conf_sig consider_all_endogenous
    consider_all_endogenous_and_auxiliary consider_only_observed contemporaneous_correlation diagonal_only drop
    endo_vars_for_moment_computations_in_estimation filter_covariance filter_decomposition filter_step_ahead
    filtered_theoretical_moments_grid filtered_vars forecast forecasts hp_ngrid impulse_responses irf
    irf_in_percent irf_opt irf_shocks moments_varendo nk no_posterior_kernel_density
    number_of_grid_points_for_kde parameter_set periods pruning relative_irf replic selected_variables_only
    shock_decomp simul_replic simul_seed smoothed_state_uncertainty smoother smoother_redux smpl
    spectral_density spectraldensity state_uncertainty sub_draws updated_covariance use_shock_groups"""
_SOLVERS = """aim_solver block bytecode diffuse_kalman_tol dr dr_cycle_reduction dr_cycle_reduction_tol
    dr_logarithmic_reduction dr_logarithmic_reduction_maxiter dr_logarithmic_reduction_tol dynatol ep
    fast_kalman_filter fsolve_options homotopy_force_continue homotopy_steps jacobian_flag k_order_solver kalman
    kalman_tol keep_kalman_algo_if_singularity_is_detected lik_algo linear linear_approximation
    lyapunov lyapunov_complex_threshold lyapunov_db lyapunov_doubling_tol lyapunov_fixed_point_tol lyapunov_fp
    lyapunov_srs markowitz maxit maxit_ maximumnumberofmegabytes maxnumberofbytes minimal_workspace
    no_homotopy no_init_estimation_check_first_obs parallel parallel_info qz_zero_threshold
    rescale_prediction_error_covariance riccati_tol schur_vec_tol simul slowc solve_algo solve_maxit solve_tolf
    solve_tolx stack_solve_algo steady sylvester sylvester_fixed_point_tol sylvester_fp threads tolf tolx
    use_dll use_qzdiv use_univariate_filters_if_singularity_is_detected"""
_SAMPLERS = """additional_optimizer_steps analytic_derivation analytic_derivation_mode cmaes convergence
    cova_compute csminwel geweke_interval gmhmaxlik gradient_epsilon gradient_method gstep hessian
    huge_number load_mh_file load_results_after_load_mh marginal_data_density mcmc_jumping_covariance
    mh_autocorrelation_function_size mh_conf_sig mh_drop mh_init_scale mh_init_scale_factor
    mh_initialize_from_previous_mcmc mh_initialize_from_previous_mcmc_directory
    mh_initialize_from_previous_mcmc_prior mh_initialize_from_previous_mcmc_record mh_jscale mh_mode mh_nblck
    mh_nblocks mh_posterior_mode_estimation mh_recover mh_replic mh_tune_guess mh_tune_jscale mode_check
    mode_check_neighbourhood_size mode_check_number_of_points mode_check_symmetric_plots mode_compute newrat
    opt6numb optim optim_opt osr particleswarm posterior_max_subsample_draws posterior_sampler_options
    posterior_sampling_method prior_draws prior_interval prior_mc raftery_lewis_diagnostics raftery_lewis_qrs
    sampling_draws saopt simplex simpsa solveopt taper_steps use_mh_covariance_matrix
    use_penalized_objective_for_hessian"""
# These act only at orders above the first, which draw a notice of their own.
_PARTICLES = """cpf_weights distribution_approximation filter_algorithm nonlinear_filter_initialization
    number_of_particles particle particle_filter_options proposal_approximation resampling resampling_method
    resampling_threshold"""

HARMLESS = words(" ".join([_DISPLAY, _RESULTS, _SOLVERS, _SAMPLERS, _PARTICLES]))
