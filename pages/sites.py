from bankaccess.topics import siting

siting.page()
