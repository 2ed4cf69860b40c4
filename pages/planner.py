from bankaccess.topics import planner

planner.page()
