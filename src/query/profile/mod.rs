//! How complete is each stored pathway in each genome?
