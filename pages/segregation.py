from bankaccess.topics import segregation

segregation.page()
