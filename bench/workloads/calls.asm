* Subroutine calls with the standard linkage: Fibonacci by recursion,
* with chained save areas, and a leaf routine called from two places.
CALLS    START X'6000'
         BALR  12,0
         USING *,12
         LA    13,STACK
         LA    1,28
         LA    15,FIB
         BALR  14,15
         ST    0,ANSWER
         SVC   14
ANSWER   DC    F'0'
         DROP  12
FIB      STM   14,12,12(13)
         LR    12,15
         USING FIB,12
         LA    2,72(,13)
         ST    13,4(,2)
         ST    2,8(,13)
         LR    13,2
         LR    3,1
         LR    0,1
         C     1,=F'2'
         BL    RETURN
         BCTR  1,0
         BALR  14,15
         LR    4,0
         BAL   14,TALLY
         BCTR  1,0
         BALR  14,15
         AR    0,4
         BAL   14,TALLY
RETURN   L     13,4(,13)
         ST    0,20(,13)
         LM    14,12,12(13)
         BR    14
TALLY    STM   2,5,SAVED
         LM    2,3,COUNTS
         LA    2,1(,2)
         ALR   3,0
         STM   2,3,COUNTS
         LM    2,5,SAVED
         BR    14
SAVED    DC    4F'0'
COUNTS   DC    2F'0'
         LTORG
STACK    DS    (18*32)F
         END
