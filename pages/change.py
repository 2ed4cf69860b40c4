from bankaccess.topics import change, travel

change.page(travel.value_of_years)
