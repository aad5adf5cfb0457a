"""What a class needs round the lessons: launching, exercises, worksheets and a static site."""
