* Long fields: whole records and blocks are moved, cleared, combined,
* translated, scanned and compared.
RECORDS  START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'40000'
RECORD   MVC   FIRST,SOURCE
         STC   11,FIRST+200
         MVI   SECOND,C'*'
         MVC   SECOND+1(255),SECOND
         XC    THIRD,THIRD
         MVC   THIRD+4(196),THIRD
         OC    THIRD,FIRST
         NC    SECOND,THIRD
         XC    SECOND,SOURCE
         MVN   THIRD(120),SECOND
         TR    SECOND,SOURCE
         CLC   FIRST,SOURCE
         BE    *+8
         LA    8,1(,8)
         TRT   FIRST,STOPS
         MVC   FIRST(255),FIRST+1
         LM    2,5,=A(BLOCK,4000,FIRST,768)
         MVCL  2,4
         LM    2,5,=A(BLOCK+4000,2000,BLOCK,2000)
         MVCL  2,4
         LM    2,5,=A(BLOCK+4000,600,BLOCK,600)
         CLCL  2,4
         BCT   11,RECORD
         SVC   14
         LTORG
SOURCE   DC    0XL256'00',256AL1(255-(*-SOURCE))
STOPS    DC    X'0004',254X'00'
FIRST    DS    XL256
SECOND   DS    XL256
THIRD    DS    XL256
BLOCK    DS    XL6000
         END
