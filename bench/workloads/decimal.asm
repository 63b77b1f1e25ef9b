* A payroll line: convert, multiply, round, divide, total and edit.
DECIMAL  START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'150000'
EMPLOYEE CVD   11,DOUBLE
         UNPK  CARD(3),DOUBLE+6(2)
         OI    CARD+2,X'F0'
         PACK  HOURS,CARD(3)
         PACK  RATE,CARD+3(5)
         ZAP   GROSS,RATE
         MP    GROSS,HOURS
         SRP   GROSS,63,5
         CP    HOURS,=P'400'
         BNH   TAXES
         AP    GROSS,=P'2500'
TAXES    ZAP   WORK,GROSS
         MP    WORK,=P'185'
         DP    WORK,=P'997'
         ZAP   NET,GROSS
         SP    NET,WORK(6)
         AP    TOTAL,NET
         AP    PEOPLE,=P'1'
         MVO   CENTS,NET(4)
         MVC   LINE(12),PATTERN
         ED    LINE(12),NET
         MVC   LINE+12(12),PATTERN
         LA    1,LINE+20
         EDMK  LINE+12(12),GROSS+1
         BCTR  1,0
         MVI   0(1),C'$'
         ZAP   DOUBLE,NET
         CVB   2,DOUBLE
         ALR   3,2
         BCT   11,EMPLOYEE
         SVC   14
DOUBLE   DC    D'0'
CARD     DC    C'00001275'
HOURS    DC    PL2'0'
RATE     DC    PL3'0'
GROSS    DC    PL6'0'
WORK     DC    PL8'0'
NET      DC    PL5'0'
CENTS    DC    PL5'0'
TOTAL    DC    PL8'0'
PEOPLE   DC    PL4'0'
PATTERN  DC    X'40202020206B2021204B2020'
LINE     DC    CL24' '
         END
