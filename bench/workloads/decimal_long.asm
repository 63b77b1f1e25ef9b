* Compound interest in 16-byte fields, as compilers use for
* intermediate results.
INTEREST START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'2000'
ACCOUNT  CVD   11,DOUBLE
         ZAP   BALANCE,DOUBLE
         SRP   BALANCE,14,0
         LA    10,50
YEAR     ZAP   WORK,BALANCE
         MP    WORK,=P'1043750'
         DP    WORK,=P'1000003'
         ZAP   BALANCE,WORK(12)
         SP    BALANCE,=P'123456789012'
         CP    BALANCE,HIGHEST
         BNH   *+10
         ZAP   HIGHEST,BALANCE
         AP    TOTAL,BALANCE
         UNPK  ZONED,BALANCE+3(9)
         PACK  WORK,ZONED
         BCT   10,YEAR
         MVC   LINE,PATTERN
         ED    LINE,TOTAL
         BCT   11,ACCOUNT
         SVC   14
DOUBLE   DC    D'0'
BALANCE  DC    PL12'0'
HIGHEST  DC    PL12'0'
WORK     DC    PL16'0'
TOTAL    DC    PL16'0'
ZONED    DC    CL16' '
PATTERN  DC    X'40',29X'20',X'2120'
LINE     DC    CL32' '
         END
