require('./either-way')('node');
