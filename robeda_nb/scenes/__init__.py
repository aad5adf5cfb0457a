"""What a picture holds, apart from how it is drawn.

The same scene is drawn in the browser (`widgets`) and by matplotlib (`plots`). Lengths are in
ems, so that a scene scales like a slide. Text in a scene is never markup.
"""
