require('./either-way')('node', 'starting', 'clean-up');
