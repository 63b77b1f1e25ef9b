* Floating point: Mandelbrot rows in long precision, square roots by
* Newton's method in short, and a sum of squares in extended.
FLOATING START X'6000'
         BALR  12,0
         USING *,12
         LA    11,200
ROW      LD    0,=D'-2'
         STD   0,X
         LA    10,200
POINT    SDR   0,0
         SDR   2,2
         LA    9,40
ITERATE  LDR   4,0
         MDR   4,0
         LDR   6,2
         MDR   6,2
         MDR   2,0
         ADR   2,2
         AD    2,Y
         LDR   0,4
         SDR   0,6
         AD    0,X
         ADR   4,6
         CD    4,=D'4'
         BH    ESCAPED
         BCT   9,ITERATE
ESCAPED  AR    8,9
         STE   4,SQUARE
         LE    0,=E'1'
         LA    9,5
NEWTON   LE    2,SQUARE
         DER   2,0
         AER   0,2
         HER   0,0
         BCT   9,NEWTON
         ME    0,=E'0.001'
         AE    0,ROOTS
         STE   0,ROOTS
         MXDR  4,4
         LD    0,SUM
         LD    2,SUM+8
         AXR   0,4
         STD   0,SUM
         STD   2,SUM+8
         LD    0,=D'2.5'
         DD    0,=D'200'
         AD    0,X
         STD   0,X
         BCT   10,POINT
         LD    0,Y
         AD    0,=D'0.01'
         STD   0,Y
         BCT   11,ROW
         SVC   14
X        DC    D'0'
Y        DC    D'-1'
SUM      DC    2D'0'
SQUARE   DC    E'0'
ROOTS    DC    E'0'
         END
