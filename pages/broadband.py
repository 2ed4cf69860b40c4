from bankaccess.topics import broadband

broadband.page()
