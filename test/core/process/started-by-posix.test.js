require('./either-way')('posix', 'starting', 'clean-up');
