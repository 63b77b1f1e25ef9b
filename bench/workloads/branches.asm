* Short blocks and many taken branches: a byte-code machine that goes
* through a branch table, and classifies with chains of comparisons.
BRANCHES START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'150000'
         SR    3,3
ROUND    LA    2,PROGRAM
FETCH    IC    3,0(,2)
         LA    2,1(,2)
         B     *+4(3)
         B     HALT
         B     BUMP
         B     FLIP
         B     CLASSIFY
         B     SKIP
BUMP     LA    4,37(,4)
         B     FETCH
FLIP     XI    SWITCH,X'80'
         B     FETCH
CLASSIFY STC   4,VALUE
         CLI   VALUE,64
         BL    LOW
         CLI   VALUE,128
         BL    MIDDLE
         TM    VALUE,X'03'
         BM    LOW
         BO    MIDDLE
         B     FETCH
LOW      LA    5,1(,5)
         B     FETCH
MIDDLE   BCT   6,FETCH
SKIP     TM    SWITCH,X'80'
         BZ    FETCH
         LA    2,1(,2)
         B     FETCH
HALT     BCT   11,ROUND
         SVC   14
SWITCH   DC    X'00'
VALUE    DC    X'00'
PROGRAM  DC    AL1(4,12,8,16,4,12,4,4,16,12,8,12,4,16,8,4,12,8,0)
         END
