* Sorting: 2,000 random words by Shell's method. Register 0 is the sum
* of the medians.
SORT     START X'6000'
         BALR  12,0
         USING *,12
         L     10,=A(TABLE)
         L     7,=A(4*COUNT-4)
         LA    6,4
         LA    11,100
ROUND    SR    4,4
FILL     MH    9,=H'20077'
         AL    9,=F'12345'
         ST    9,0(4,10)
         BXLE  4,6,FILL
         LA    8,4*364
GAP      LR    4,8
INSERT   L     3,0(4,10)
         LR    5,4
SHIFT    LR    1,5
         SR    1,8
         BM    PLACE
         L     2,0(1,10)
         CR    2,3
         BNH   PLACE
         ST    2,0(5,10)
         LR    5,1
         B     SHIFT
PLACE    ST    3,0(5,10)
         BXLE  4,6,INSERT
         LR    2,8
         SRDA  2,32
         D     2,=F'12'
         SLA   3,2
         LTR   8,3
         BP    GAP
         AL    0,2*COUNT(,10)
         BCT   11,ROUND
         SVC   14
COUNT    EQU   2000
         LTORG
TABLE    DS    0F
         END
