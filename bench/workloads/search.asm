* Table search: random keys are looked for by halving in a table of
* 2,000 entries, and then in turn in one of 12 names. Register 0 is the
* sum of what is found.
SEARCH   START X'6000'
         BALR  12,0
         USING *,12
         L     10,=A(TABLE)
         LR    2,10
         SR    3,3
         LA    4,COUNT
FILL     LR    5,3
         MH    5,=H'3'
         ST    5,0(,2)
         ST    3,4(,2)
         LA    2,8(,2)
         LA    3,1(,3)
         BCT   4,FILL
         L     11,=F'150000'
KEY      MH    9,=H'20077'
         AL    9,=F'12345'
         LR    8,9
         SRL   8,20
         SR    2,2
         LA    3,COUNT-1
HALVE    LA    4,0(2,3)
         SRL   4,1
         LR    5,4
         SLL   5,3
         C     8,0(5,10)
         BE    HIT
         BL    BELOW
         LA    2,1(,4)
         B     MORE
BELOW    LR    3,4
         BCTR  3,0
MORE     CR    2,3
         BNH   HALVE
         B     BYNAME
HIT      A     0,4(5,10)
BYNAME   N     8,=F'15'
         SLL   8,2
         LA    8,WANTED(8)
         LA    2,MONTHS
         LA    3,12
MONTH    CLC   0(3,8),0(2)
         BE    NAMED
         LA    2,4(,2)
         BCT   3,MONTH
NAMED    AR    0,3
         BCT   11,KEY
         SVC   14
COUNT    EQU   2000
WANTED   DC    C'ONE TWO SIX TEN '
MONTHS   DC    C'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC '
         LTORG
TABLE    DS    0F
         END
