* Two routines take turns in one area, as overlays and generated code
* do: each is moved in, and then runs for a while.
OVERLAYS START X'6000'
         BALR  12,0
         USING *,12
         LA    11,200
TURN     MVC   AREA,FIRST
         BAL   9,RUN
         MVC   AREA,SECOND
         BAL   9,RUN
         BCT   11,TURN
         SVC   14
RUN      L     10,=F'5000'
         LA    15,AREA
         BALR  14,15
         BR    9
FIRST    AR    2,10
         L     3,WORD
         XR    3,2
         ST    3,WORD
         MVC   COPY,WORD
         SRL   3,3
         ALR   4,3
         BCTR  10,15
         BR    14
SECOND   CLC   COPY,WORD
         LA    5,3(5,10)
         LR    6,5
         N     6,=F'255'
         STC   6,COPY+3
         SR    7,6
         BCTR  10,15
         BR    14
WORD     DC    F'1'
COPY     DC    F'0'
AREA     DC    XL32'00'
         END
