* 330K of code with no inner loop: 6000 paragraphs, each with its own
* base register and data, run from end to end.
         MACRO
         PARAS &COUNT
         LCLA  &N
         ACTR  3*&COUNT
.NEXT    ANOP
&N       SETA  &N+1
         BALR  10,0
         USING *,10
         L     2,D&N
         AR    2,11
         ST    2,D&N
         AIF   (&N*&N/7-&N*&N/7/3*3 EQ 0).MOVE
         AIF   (&N*&N/11-&N*&N/11/2*2 EQ 0).SHIFT
         AP    TALLY,ONE
         LH    3,D&N+2
         AGO   .TEST
.MOVE    MVC   FIELD,D&N
         OI    FIELD,X'01'
         AGO   .TEST
.SHIFT   SLL   2,3
         XR    3,2
         IC    3,FIELD+1
.TEST    CLC   D&N,FIELD
         BE    *+8
         LA    4,1(,4)
         ALR   5,3
         BAL   14,COMMON
         B     D&N+4
D&N      DC    F'&N'
         DROP  10
         AIF   (&N LT &COUNT).NEXT
         MEND
LARGE    START X'6000'
         BALR  12,0
         USING *,12
         LA    11,1000
         B     PASS
COMMON   ALR   6,5
         BR    14
FIELD    DC    F'0'
TALLY    DC    PL6'0'
ONE      DC    P'1'
         DS    0H
PASS     DS    0H
         PARAS 6000
         BCT   11,PASS
         SVC   14
         END
