from bankaccess.topics import competition

competition.page()
