casa<f>
canción<f>
luz<f>
lápiz<m>
papel<m>
libro<m>
interés<m>
