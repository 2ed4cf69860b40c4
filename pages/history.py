from bankaccess.topics import history

history.page()
