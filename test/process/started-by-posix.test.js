require('./either-way')('posix');
