from bankaccess.topics import estimation

estimation.page()
