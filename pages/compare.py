from bankaccess.topics import compare

compare.page()
