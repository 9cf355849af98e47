require('./either-way')('node', 'descriptors', 'threads');
