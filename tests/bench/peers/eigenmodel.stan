// The probit eigenmodel by polar expansion: U = X (X'X)^(-1/2) with X standard normal.
data {
  int m;
  int R;
  int pairs;
  int position[pairs];  // of each observed pair in the m x m matrix, by columns
  vector[pairs] side;   // +1 for a link, -1 for none
  matrix[m, R] X_scale;
  vector[R] Lambda_scale;
  real c_scale;
}
parameters {
  matrix[m, R] X_unit;
  vector[R] Lambda_unit;
  real c_unit;
}
transformed parameters {
  vector[R] Lambda = Lambda_unit .* Lambda_scale;
  real c = c_unit * c_scale;
}
model {
  matrix[m, R] X = X_unit .* X_scale;
  matrix[R, R] gram = crossprod(X);
  matrix[R, R] V = eigenvectors_sym(gram);
  matrix[m, R] U = X * (diag_post_multiply(V, inv_sqrt(eigenvalues_sym(gram))) * V');
  vector[pairs] eta = to_vector(diag_post_multiply(U, Lambda) * U')[position] - c;
  target += std_normal_lpdf(to_vector(X));
  target += normal_lpdf(Lambda | 0, sqrt(m)) + normal_lpdf(c | 0, 10);
  target += normal_lcdf(side .* eta | 0, 1);
}
