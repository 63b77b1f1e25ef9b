// JOB PI  A THOUSAND PLACES, BY THE RABINOWITZ-WAGON SPIGOT
// OPTION LINK
// EXEC ASSEMBLY
         TITLE 'A THOUSAND PLACES OF PI'
         PRINT NOGEN
* In the mixed radix 1/3, 2/5, 3/7 ..., pi is 2.2222... Each pass
* multiplies the fraction by 100,000, and five places drop out of it.
PI       START 0
GROUPS   EQU   202                 Two more than we print
TERMS    EQU   17*GROUPS           A term is worth one bit
         BALR  12,0
         USING *,12
         LA    7,PLACES            Where the next group goes
         LA    10,GROUPS
PASS     LA    4,TERMS             K, the term in hand
         SR    9,9                 The carry from the term after it
TERM     LR    3,9
         LA    5,0(4,4)
         LA    6,1(,5)             Its radix is K/(2K+1)
         AR    5,5
         L     9,FRACTION-4(5)
         M     8,SCALE
         AR    9,3
         DR    8,6
         ST    8,FRACTION-4(5)     Keep the remainder,
         MR    8,4                 and carry K times the quotient
         BCT   4,TERM
*
         LR    2,7                 A group may be 100,000 or more,
CARRY    SR    8,8                 and then carries into earlier ones
         D     8,SCALE
         ST    8,0(,2)
         SH    2,=H'4'
         A     9,0(,2)
         C     9,SCALE
         BNL   CARRY
         ST    9,0(,2)
         LA    7,4(,7)
         BCT   10,PASS
*
         OPEN  PAPER
         CNTRL PAPER,SK,1
         OC    LINE+1(1),WHOLE+3   The 2 has become a 3 by now
         LA    7,PLACES
         LA    10,20               Twenty lines
ROW      LA    2,LINE+3
         LA    3,10                of ten groups
GROUP    L     9,0(,7)
         CVD   9,DECIMAL
         UNPK  0(5,2),DECIMAL
         OI    4(2),C'0'
         LA    2,6(,2)
         LA    7,4(,7)
         BCT   3,GROUP
         PUT   PAPER
         MVC   LINE(3),=CL3' '
         BCT   10,ROW
         CLOSE PAPER
         EOJ
         LTORG
*
PAPER    DTFPR DEVADDR=SYSLST,IOAREA1=LINE,BLKSIZE=L'LINE,CONTROL=YES
LINE     DC    CL63' 0.'
DECIMAL  DS    D
SCALE    DC    F'100000'
WHOLE    DC    F'2'
PLACES   DC    (GROUPS)F'0'
FRACTION DC    (TERMS)F'2'
         END   PI
/*
// EXEC LNKEDT
// EXEC
/&
