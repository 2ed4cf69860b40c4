from bankaccess.topics import change

change.page()
