* Record shuffling: each of 40 records is rearranged by TR, has its
* name trimmed and moved by EX, and changes places with the next.
SHUFFLE  START X'6000'
         BALR  12,0
         USING *,12
         USING RECORD,10
         LA    10,FILE
         LA    9,40
MAKE     MVC   RECORD(80),MODEL
         LR    2,9
         SRL   2,2
         LA    2,NAME+2(2)
         MVC   0(4,2),=CL4' '
         STC   9,CODE
         LA    10,80(,10)
         BCT   9,MAKE
         L     11,=F'6000'
PASS     LA    10,FILE
         LA    9,39
NEXT     MVC   OUT,ORDER
         TR    OUT,RECORD
         TR    OUT(20),FOLD
         TRT   NAME,STOP
         LR    2,1
         SR    2,10
         BCTR  2,0
         MVI   LINE,C' '
         MVC   LINE+1(L'LINE-1),LINE
         EX    2,COPY
         EX    2,SAME
         BNE   SWAP
         LA    0,1(,2)
SWAP     MVC   LINE+24(40),OUT
         CLC   CODE,CODE+80
         BE    STEP
         XC    RECORD(80),RECORD+80
         XC    RECORD+80(80),RECORD
         XC    RECORD(80),RECORD+80
STEP     LA    10,80(,10)
         BCT   9,NEXT
         BCT   11,PASS
         SVC   14
COPY     MVC   LINE+2(0),NAME
SAME     CLC   NAME(0),MODEL
         LTORG
MODEL    DC    CL20'featherstonehaugh',CL60'0 12 mill lane 004275'
ORDER    DC    20AL1(*-ORDER),20AL1(59-(*-ORDER))
FOLD     DC    128AL1(*-FOLD),64AL1(*-FOLD+64),64AL1(*-FOLD)
STOP     DC    64X'00',X'04',191X'00'
OUT      DS    CL40
LINE     DS    CL121
FILE     DS    40CL80
RECORD   DSECT
NAME     DS    CL20
CODE     DS    X
         END
