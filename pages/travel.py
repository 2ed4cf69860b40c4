from bankaccess.topics import travel

travel.page()
