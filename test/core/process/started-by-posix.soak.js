require('./either-way')('posix', 'descriptors', 'threads');
