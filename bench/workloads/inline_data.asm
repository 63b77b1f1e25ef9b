* Stores to data that lies between the instructions, as macro expansions
* and in-line parameter lists leave it.
INLINE   START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'1000000'
         CNOP  0,4
LOOP     B     *+8
COUNTER  DC    F'0'
         L     2,COUNTER
         AR    2,11
         ST    2,COUNTER
         ST    2,ARGUMENT
         STH   11,ARGUMENT+4
         CNOP  0,4
         BAL   1,ADD
ARGUMENT DC    F'0',H'0'
         XI    FLAG,X'01'
         MVC   COPY,COUNTER
         CR    2,2
         BE    *+10                ALWAYS, THOUGH NO DECODER CAN TELL
FLAG     DC    X'0000'
COPY     DC    XL4'00'
         BCT   11,LOOP
         SVC   14
         CNOP  0,4
SUM      DC    F'0'
ADD      L     3,SUM
         AL    3,0(,1)
         SH    3,4(,1)
         ST    3,SUM
         B     6(,1)
         END
