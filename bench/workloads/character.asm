* Short fields: split a card into words, fold each to capitals, look it
* up in a table and build a print line.
CHARS    START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'25000'
CARDLOOP MVI   LINE,C' '
         MVC   LINE+1(L'LINE-1),LINE
         LA    3,CARD
         LA    4,LINE
WORDLOOP TRT   0(16,3),BLANKS
         LR    5,1
         SR    5,3
         BZ    ENDCARD
         BCTR  5,0
         MVC   WORD,=CL8' '
         EX    5,TAKE
         TR    WORD,CAPITALS
         LA    6,KEYWORDS
         LA    7,6
LOOKUP   CLC   WORD,0(6)
         BE    FOUND
         LA    6,10(,6)
         BCT   7,LOOKUP
         XC    CODE,CODE
         B     PUT
FOUND    MVC   CODE,8(6)
         MVZ   CODE(1),=X'F0'
         OC    SEEN,CODE
PUT      EX    5,GIVE
         LA    4,2(5,4)
         LA    3,1(,1)
         B     WORDLOOP
ENDCARD  LA    2,KEPT
         LA    3,L'KEPT
         LA    4,LINE
         L     5,=X'40000030'
         MVCL  2,4
         BCT   11,CARDLOOP
         SVC   14
TAKE     MVC   WORD(0),0(3)
GIVE     MVC   0(0,4),WORD
WORD     DC    CL8' '
CODE     DC    XL2'00'
SEEN     DC    XL2'00'
CARD     DC    CL80'move gross to net and add tips to total then go'
KEYWORDS DC    CL8'ADD',H'1',CL8'GO',H'2',CL8'MOVE',H'4'
         DC    CL8'THEN',H'8',CL8'TO',H'16',CL8'TOTAL',H'32'
LINE     DC    CL132' '
KEPT     DC    CL100' '
BLANKS   DC    64X'00',X'04',191X'00'
CAPITALS DC    128AL1(*-CAPITALS),64AL1(*-CAPITALS+64)
         DC    64AL1(*-CAPITALS)
         END
