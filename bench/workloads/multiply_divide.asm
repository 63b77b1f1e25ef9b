* Multiply and divide: powers modulo a prime by squaring, and the sum
* of each one's decimal digits, which is totalled in register 0.
POWERS   START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'100000'
NUMBER   LR    5,11
         LA    3,1
         LA    6,1001
BIT      SRDL  6,1
         LTR   7,7
         BNM   SQUARE
         MR    2,5
         D     2,PRIME
         LR    3,2
SQUARE   MR    4,5
         D     4,PRIME
         LR    5,4
         LTR   6,6
         BNZ   BIT
DIGIT    LR    2,3
         SRDA  2,32
         D     2,=F'10'
         AR    0,2
         LTR   3,3
         BNZ   DIGIT
         BCT   11,NUMBER
         SVC   14
PRIME    DC    F'1000003'
         END
